// A picture that is being made, in memory.
#pragma once

#include "renderer/api/picture.hpp"
#include "renderer/film/exposure.hpp"
#include "renderer/scene/stage.hpp"

namespace filigree {

/// It advances in rounds over the whole picture, may be looked at between them, and ends in the same bits
/// however it was paused. Renders share nothing that changes, so several may run at once. Each call uses the
/// threads of the caller's TBB arena.
class Render {
public:
    /// Generates and builds the geometry. Throws Interrupted at the session's cancel.
    Render(const Description& scene, Session& session, const Shard& shard = {});
    /// For one of a series, whose Stage keeps the geometry.
    Render(const Description& scene, Shot shot, const Shard& shard = {});
    Render(const Render&) = delete;
    Render& operator=(const Render&) = delete;

    bool finished() const { return exposure_.finished(); }
    /// One round. Returns false if the session's cancel cut it short; the next call goes on from there.
    bool advance(Session& session) { return exposure_.advance(session, session.progress); }
    /// Rounds, until the last, the session's cancel, or the end of `seconds`. Returns whether it is finished.
    bool run(Session& session, double seconds = infinity) {
        return exposure_.run(session, session.progress, seconds);
    }

    /// As far as it has come, without denoising.
    const Picture& picture() const { return picture_; }
    /// Before the first round, this may be filled with earlier work.
    Film& film() { return picture_.film; }

    /// Runs to the end, and hands the finished picture over. Throws Interrupted at the session's cancel.
    Picture finish(Session& session) &&;
    /// The same, with progress of its own.
    Picture finish(Session& session, const Progress& progress) &&;

private:
    Shot shot_;
    Picture picture_;
    Exposure exposure_;
};

/// A rough picture of the shot, at `factor` times its size and with few samples. The shot is changed meanwhile.
/// Throws Interrupted at the cancel.
Picture draft_picture(Shot& shot, double factor, int samples, Cancel cancel);

}  // namespace filigree
