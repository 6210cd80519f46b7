// A picture that is being made, in memory.
#pragma once

#include "renderer/api/picture.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/film/render_loop.hpp"

namespace filigree {

/// It advances in rounds over the whole picture, may be looked at between them, and ends in the same bits
/// however it was paused. Renders share nothing that changes, so several may run at once. Each call uses the
/// threads of the caller's TBB arena.
class Render {
public:
    /// Generates and builds the geometry. Throws Interrupted at the session's cancel.
    Render(const Description& scene, Session& session, const Shard& shard = {});
    /// For one of a series, whose SceneBuilder keeps the geometry.
    Render(const Description& scene, BuiltScene built, const Shard& shard = {});
    Render(const Render&) = delete;
    Render& operator=(const Render&) = delete;

    bool finished() const { return loop_.finished(); }
    /// One round. Returns false if the session's cancel cut it short; the next call goes on from there.
    bool advance(Session& session) { return loop_.advance(session, session.progress); }
    /// Rounds, until the last, the session's cancel, or the end of `seconds`. Returns whether it is finished.
    bool run(Session& session, double seconds = infinity) {
        return loop_.run(session, session.progress, seconds);
    }

    /// As far as it has come, without denoising.
    const Picture& picture() const { return picture_; }
    /// Before the first round, this may be filled with earlier work.
    Film& film() { return picture_.film; }

    /// Runs to the end, and makes `picture` the finished one. Throws Interrupted at the session's cancel.
    void complete(Session& session, const Progress& progress);
    /// Does that, and hands the picture over.
    Picture finish(Session& session) &&;
    /// The same, with progress of its own.
    Picture finish(Session& session, const Progress& progress) &&;

private:
    BuiltScene built_;
    Picture picture_;
    RenderLoop loop_;
};

/// A rough picture of the shot, at `factor` times its size and with few samples. The shot is changed meanwhile.
/// Throws Interrupted at the cancel.
Picture draft_picture(RenderScene& built, double factor, int samples, Cancel cancel);

}  // namespace filigree
