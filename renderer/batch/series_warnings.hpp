// The warnings of a sheet's panels or a film's frames, which are its members.
#pragma once

#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// While it lives, it stands between the session and its warnings. That something has no effect is passed on
/// only if it has none in any member. Any other warning is passed on at once, with the name of the first member
/// that gives it.
class SeriesWarnings {
public:
    /// Passes on what the members' scenes show by themselves, before any work is done.
    SeriesWarnings(Session& session, int count, const std::function<Description(int)>& scene_at);
    SeriesWarnings(const SeriesWarnings&) = delete;
    SeriesWarnings& operator=(const SeriesWarnings&) = delete;
    ~SeriesWarnings();

    /// The warnings that follow are this member's. Before the first, they are of the series as a whole.
    void begin(const Description& scene, std::string name);
    /// Passes on what only building the members has shown.
    void finish();

private:
    /// What has no effect in each member so far.
    class Agreement {
    public:
        /// Begins a member, with what its scene itself says.
        void next(const Description& scene);
        void add(const std::string& subject, const std::string& warning);
        /// Those whose subjects are idle in every member.
        std::vector<std::string> warnings() const;

    private:
        std::vector<std::set<std::string>> members_;              // The subjects of each, but for repeats.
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
};

}  // namespace filigree
