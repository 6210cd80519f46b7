// Filters and merges the warnings of a series, whose "members" are a sheet's panels or an animation's frames.
#pragma once

#include <map>
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Intercepts the session's warnings for its lifetime. A warning that a setting has no effect is passed on only
/// if that is true in every member. Any other warning is passed on at once, with the name of the first member
/// that gives it.
class SeriesWarnings {
public:
    /// Passes on the no-effect warnings that follow from the scene descriptions alone, before any work is done.
    SeriesWarnings(Session& session, int count, const std::function<Description(int)>& scene_at);
    SeriesWarnings(const SeriesWarnings&) = delete;
    SeriesWarnings& operator=(const SeriesWarnings&) = delete;
    ~SeriesWarnings();

    /// Attributes the warnings that follow to the member called `name`. Before the first call, they are
    /// attributed to the series as a whole.
    void begin(const Description& scene, std::string name);
    /// Passes on the no-effect warnings that came to light only while the members were being built.
    void finish();

private:
    /// Tracks which settings have no effect in each member so far. A "subject" is such a setting's name, as
    /// idle_subject() returns it.
    class Agreement {
    public:
        /// Begins a member, with the subjects that its scene description shows to have no effect.
        void next(const Description& scene);
        void add(const std::string& subject, const std::string& warning);
        /// Returns the warnings whose subjects have no effect in any member.
        std::vector<std::string> warnings() const;

    private:
        // Each member's subjects. Consecutive members with equal sets share an entry.
        std::vector<std::set<std::string>> members_;
        std::vector<std::pair<std::string, std::string>> heard_;  // Each subject, with its first warning.
        std::set<std::string> subjects_;
    };

    void hear(const std::string& warning);
    void pass_on(const std::string& warning, const std::string& member);

    Session& session_;
    Warn outer_;
    Agreement built_;
    std::string member_;
    std::set<std::string> settled_;  // The warnings that have been passed on, or never will be.
    /// How many warnings of each wording, without its numbers, the members have given. Only the first few are
    /// shown.
    std::map<std::string, int> alike_;
    static constexpr int most_alike = 3;
};

}  // namespace filigree
