// Describes the frames of one animation job: their scenes, file names and settings records, and which are done.
#pragma once

#include "renderer/batch/turntable.hpp"
#include "renderer/build/scene_builder.hpp"

namespace filigree {

class FrameSequence {
public:
    explicit FrameSequence(const TurntableJob& job);

    /// Whether the frames' scenes differ, by keyframes, a sweep or a caption.
    bool varies() const { return !job_.sweeps.empty() || first_.series || first_.shows_moment; }
    /// Whether the frames show different files of a series.
    bool plays_files() const { return first_.has_file_series() && (!job_.sweeps.empty() || first_.series); }
    Description scene(int frame) const { return varies() ? scene_of_frame(frame) : first_; }
    int first() const { return job_.range ? (*job_.range)[0] : 0; }
    int last() const { return job_.range ? (*job_.range)[1] : job_.frames - 1; }
    const ImageSettings& largest_image() const { return largest_; }
    /// The greatest width and the greatest height of any frame's picture.
    const Rect& longest_sides() const { return longest_sides_; }
    bool has_one_size() const { return has_one_size_; }

    /// Adopts the studio of an earlier release, if the first of the film's frames that exists was made in it.
    void keep_stored_studio();
    /// Adopts the AnimationLook corrections recorded in the first frame's file. Returns true if every frame's
    /// files exist and their headers match the job with those corrections.
    bool keep_stored_look();
    void set_look(AnimationLook look) { look_ = std::move(look); }

    Paths paths(int frame) const;
    Provenance provenance(const Description& scene, int frame) const;
    /// Frame i of N is at 360 i / N degrees, so that the last frame leads into the first.
    BuildOptions build_options(int frame) const;
    /// Returns the frame's file that videos are made from: a PNG if there is one, since it is already
    /// tone-mapped.
    std::filesystem::path video_source(int frame) const;

    /// Returns the reason why a file with this header is not the wanted frame, or cannot be used for the
    /// videos. The string is empty if the file is acceptable.
    std::string mismatch(int frame, const std::filesystem::path& path, const ImageHeader& header) const;
    /// Returns the reason why the frame must be rendered: nullopt if it is done, and an empty string if one of
    /// its files does not exist yet.
    std::optional<std::string> reason_to_render(int frame) const;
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
    AnimationLook look_;
    bool has_one_size_ = true;
};

}  // namespace filigree
