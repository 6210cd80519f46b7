// The values of a scene's keyed keys at each moment of its animation, from 0 to 1.
#pragma once

#include "renderer/animation/keyframes.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

class Timeline {
public:
    /// Reads the scene with some changes, without checking that its keys go together.
    using Reader = std::function<Description(const std::vector<Change>&)>;

    /// Refuses values that their keys do not take.
    Timeline(std::vector<Keyframe> keyframes, const Reader& read);

    std::vector<Change> at(double moment) const;
    /// Whether anything within that key or table is keyed.
    bool changes(const std::string& key) const;
    /// Where to measure geometry, to frame the whole animation. They begin with 0, and do not depend on the
    /// number of frames, so that a still of one moment is framed as the film is.
    std::vector<double> moments_to_frame() const;
    /// Equal for two timelines that frame a scene alike.
    const std::string& framing_digest() const { return framing_digest_; }

    /// With the files that they name in place of those names.
    const std::vector<Keyframe>& keyframes() const { return keyframes_; }
    const std::vector<std::filesystem::path>& inputs() const { return inputs_; }
    const std::vector<std::string>& warnings() const { return warnings_; }
    /// Those that an object has at any moment.
    const std::set<std::string>& materials() const { return materials_; }

private:
    struct Stop {
        double at;
        Ease ease;
        Value given;
        Value typed = {};     ///< In the one form that its key gives back, such as numbers for a colour's name.
        double distance = 0;  ///< From the camera to its target, if the scene gives both.
    };
    struct Track {
        std::string key;
        std::vector<Stop> stops = {};

        /// The last at or before the moment, or else the first.
        std::size_t stop_at(double moment) const;
    };

    void add_stops(const Keyframe& keyframe);
    void read_stops(double moment, const Reader& read);
    Value value_at(const KeyParts& parts, const Track& track, double moment) const;
    double view_height(double moment) const;
    double paced(const KeyParts& parts, const Stop& from, const Stop& to, double moment, double share) const;

    std::vector<Keyframe> keyframes_;
    std::map<KeyParts, Track> tracks_;  // A key sorts before the parts of its value.
    std::string framing_digest_;
    std::vector<std::filesystem::path> inputs_;
    std::vector<std::string> warnings_;
    std::set<std::string> materials_;
};

/// The same fault, with the moment at which it arose.
[[noreturn]] void fail_at_moment(const InputError& error, double moment);

}  // namespace filigree
