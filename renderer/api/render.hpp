// Renders a picture progressively, in memory.
#pragma once

#include "renderer/api/picture.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/film/render_loop.hpp"

namespace filigree {

/// A render advances in rounds over the whole picture, and may be inspected between them. The result is
/// bit-identical however it was paused. Renders share no mutable state, so several may run at once. Each call
/// uses the threads of the caller's TBB arena.
class Render {
public:
    /// Generates the geometry and builds its BVHs. Throws Interrupted if the session is cancelled.
    Render(const Description& scene, Session& session, const Shard& shard = {});
    /// Renders a scene that is already built, as for a series of pictures whose SceneBuilder caches the
    /// geometry.
    Render(const Description& scene, BuiltScene built, const Shard& shard = {});
    Render(const Render&) = delete;
    Render& operator=(const Render&) = delete;

    bool finished() const { return loop_.finished(); }
    /// Renders one round. Returns false if cancelling the session cut it short; the next call goes on from
    /// there.
    bool advance(Session& session) { return loop_.advance(session, session.progress); }
    /// Renders rounds until the last is done, the session is cancelled, or `seconds` have passed. Returns
    /// whether the render is finished.
    bool run(Session& session, double seconds = infinity) {
        return loop_.run(session, session.progress, seconds);
    }

    /// The picture so far. It is not denoised until `complete`, and has no overlay until `annotate`.
    const Picture& picture() const { return picture_; }
    /// Draws the picture's axes, labels and scale bar. `complete` does so too.
    void annotate(const Warn& warn);
    /// Before the first round, the film may be filled with saved samples, to resume a render.
    Film& film() { return picture_.film; }

    /// Renders all the remaining rounds, and then calls Picture::finish. Throws Interrupted if the session is
    /// cancelled.
    void complete(Session& session, const Progress& progress);
    /// Calls `complete`, and moves the picture out.
    Picture finish(Session& session) &&;
    /// As above, but reports to `progress` instead of the session's own.
    Picture finish(Session& session, const Progress& progress) &&;

private:
    BuiltScene built_;
    Picture picture_;
    RenderLoop loop_;
};

/// Renders a rough picture of `built`, at `factor` times its size and with at most `samples` samples for each
/// pixel. `built` is modified during the call, and then restored. Throws Interrupted if it is cancelled.
Picture draft_picture(RenderScene& built, double factor, int samples, Cancel cancel);

}  // namespace filigree
