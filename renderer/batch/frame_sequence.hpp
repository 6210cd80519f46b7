// The frames of one job: their scenes, names and records, and which of them are done.
#pragma once

#include "renderer/batch/turntable.hpp"
#include "renderer/build/scene_builder.hpp"

namespace filigree {

class FrameSequence {
public:
    explicit FrameSequence(const TurntableJob& job);

    /// Whether the frames' scenes differ, by keyframes or a sweep.
    bool varies() const { return !job_.sweeps.empty() || first_.series; }
    Description scene(int frame) const { return varies() ? scene_of_frame(frame) : first_; }
    int first() const { return job_.range ? (*job_.range)[0] : 0; }
    int last() const { return job_.range ? (*job_.range)[1] : job_.frames - 1; }
    const ImageSettings& largest_image() const { return largest_; }
    /// The greatest width and the greatest height of any frame's picture.
    const Rect& longest_sides() const { return longest_sides_; }
    bool has_one_size() const { return has_one_size_; }

    /// Takes the look of the stored frames, if they are all there and have one. Returns whether it did.
    bool keep_stored_look();
    void set_look(FilmLook look) { look_ = std::move(look); }

    Paths paths(int frame) const;
    Provenance provenance(const Description& scene, int frame) const;
    /// Frame i of N is at 360 i / N degrees, so that the last frame leads into the first.
    BuildOptions build_options(int frame) const;
    /// The frame's file that videos are made from: a PNG if there is one, as that has its tone already.
    std::filesystem::path video_source(int frame) const;

    /// Why a file with this header is not the frame, or is of no use for the videos. Empty if it will do.
    std::string mismatch(int frame, const std::filesystem::path& path, const ImageHeader& header) const;
    /// Why the frame must be rendered: nothing if it is done, and empty if it simply is not there yet.
    std::optional<std::string> fault(int frame) const;
    /// The frames of this shard that are not done.
    std::vector<int> pending(Session& session) const;

private:
    Description scene_of_frame(int frame) const;

    const TurntableJob& job_;
    std::vector<std::string> patterns_;
    Scene scene_;
    Description first_;
    ImageSettings largest_;
    Rect longest_sides_;
    FilmLook look_;
    bool has_one_size_ = true;
};

}  // namespace filigree
