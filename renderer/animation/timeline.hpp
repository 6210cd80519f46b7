// The values of a scene's keyframed keys at each moment of its animation. Moments run from 0 to 1.
#pragma once

#include "renderer/animation/keyframes.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

class Timeline {
public:
    /// Reads the scene with some changes applied, without checking that its keys are consistent.
    using Reader = std::function<Description(const std::vector<Change>&)>;

    /// Each of `played` goes from its first file to its last at one pace, unless a keyframe sets its step.
    /// Throws an InputError if a keyframe gives a key a value that the key does not accept.
    Timeline(std::vector<Keyframe> keyframes, const std::vector<SeriesKey>& played, const Reader& read);

    std::vector<Change> at(double moment) const;
    /// Whether any keyframe sets that key, or a key inside it.
    bool changes(const std::string& key) const;
    /// The moments at which to measure the geometry, to frame the whole animation. They begin with 0, and do
    /// not depend on the number of frames, so that a still of one moment is framed as the animation is.
    /// There is one for each file of a series that is shown.
    std::vector<double> moments_to_frame() const;
    /// A digest that is equal for two timelines that frame a scene alike, given the same files. It is empty if
    /// no object, cut, limit, aspect or camera azimuth is keyframed.
    const std::string& framing_digest() const { return framing_digest_; }
    /// Whether any of those is keyframed, or a series of files is played.
    bool moves() const;

    /// The keyframes, with each file name replaced by the loaded file.
    const std::vector<Keyframe>& keyframes() const { return keyframes_; }
    const std::vector<std::filesystem::path>& inputs() const { return inputs_; }
    const std::vector<std::string>& warnings() const { return warnings_; }
    /// The names of the materials that any object has at any moment.
    const std::set<std::string>& materials() const { return materials_; }

private:
    struct Stop {
        double at;
        Ease ease;
        Value given;
        /// The value in its key's canonical form, such as three numbers for a colour's name.
        Value typed = {};
        /// The distance from the camera to its target, if the scene gives both.
        double distance = 0;
    };
    struct Track {
        std::string key;
        std::vector<Stop> stops = {};

        /// The index of the last stop at or before `moment`, or 0 if there is none.
        std::size_t stop_at(double moment) const;
        /// Adds a moment at which the key has each of the whole numbers that it passes through.
        void add_whole_moments(std::vector<double>& moments) const;
    };

    void add_stops(const Keyframe& keyframe);
    void read_stops(double moment, const Reader& read);
    Value value_at(const KeyParts& parts, const Track& track, double moment) const;
    double view_height(double moment) const;
    double paced(const KeyParts& parts, const Stop& from, const Stop& to, double moment, double share) const;

    std::vector<Keyframe> keyframes_;
    /// A key sorts before the keys inside it, so that a change to a part is applied after one to the whole.
    std::map<KeyParts, Track> tracks_;
    std::string framing_digest_;
    std::vector<std::filesystem::path> inputs_;
    std::vector<std::string> warnings_;
    std::set<std::string> materials_;
};

/// Rethrows `error`, adding to its message the moment of the animation at which it arose.
[[noreturn]] void fail_at_moment(const InputError& error, double moment);

}  // namespace filigree
