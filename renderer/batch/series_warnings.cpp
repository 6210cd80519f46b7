#include "renderer/batch/series_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace filigree {

void SeriesWarnings::Agreement::next(const Description& scene) {
    if (members_.size() > 1 && members_.back() == members_[members_.size() - 2]) members_.pop_back();
    // A material may be unused without a warning, when a flag chooses among several.
    std::set<std::string> used;
    scene.add_used_materials(used);
    members_.emplace_back();
    for (const auto& entry : scene.materials) {
        if (!used.contains(entry.first)) members_.back().insert("materials." + entry.first);
    }
    for (const std::string& warning : scene.warnings) {
        if (const auto subject = idle_subject(warning)) add(*subject, warning);
    }
}

void SeriesWarnings::Agreement::add(const std::string& subject, const std::string& warning) {
    if (members_.empty()) return;
    members_.back().insert(subject);
    if (subjects_.insert(subject).second) heard_.emplace_back(subject, warning);
}

std::vector<std::string> SeriesWarnings::Agreement::warnings() const {
    std::vector<std::string> common;
    for (const auto& entry : heard_) {
        // A key also has no effect in a member where its whole table has none.
        const std::string &subject = entry.first, table = subject.substr(0, subject.rfind('.'));
        const auto agrees = [&](const auto& idle) { return idle.contains(subject) || idle.contains(table); };
        if (std::ranges::all_of(members_, agrees)) common.push_back(entry.second);
    }
    return common;
}

SeriesWarnings::SeriesWarnings(Session& session, int count, const std::function<Description(int)>& scene_at)
    : session_(session), outer_(session.warn) {
    // Every shard of a long animation runs this, so it reads only a sample of evenly spaced frames, including
    // the first and last.
    constexpr std::int64_t most_read = 256;
    const std::int64_t read = std::min<std::int64_t>(count, most_read);
    Agreement described;
    for (std::int64_t i = 0; i < read; ++i) {
        session.cancel.throw_if_requested();
        described.next(scene_at(static_cast<int>(i * (count - 1) / std::max<std::int64_t>(read - 1, 1))));
    }
    for (const std::string& warning : described.warnings()) pass_on(warning, "");
    session.warn = [this](const std::string& warning) { hear(warning); };
}

SeriesWarnings::~SeriesWarnings() {
    session_.warn = std::move(outer_);
}

void SeriesWarnings::begin(const Description& scene, std::string name) {
    member_ = std::move(name);
    built_.next(scene);
    // The constructor has already judged the description's no-effect warnings over the whole series, of which
    // this process may render only a part. They are marked as settled here.
    for (const std::string& warning : scene.warnings) {
        if (idle_subject(warning)) {
            settled_.insert(warning);
        } else {
            pass_on(warning, member_);
        }
    }
}

void SeriesWarnings::finish() {
    for (const std::string& warning : built_.warnings()) pass_on(warning, "");
    int left_out = 0;
    for (const auto& entry : alike_) left_out += std::max(entry.second - most_alike, 0);
    if (left_out > 0)
        outer_(fmt::format("{} more warnings differ from those above only in their numbers", left_out));
}

void SeriesWarnings::hear(const std::string& warning) {
    if (const auto subject = idle_subject(warning)) return built_.add(*subject, warning);
    pass_on(warning, member_);
}

void SeriesWarnings::pass_on(const std::string& warning, const std::string& member) {
    if (!settled_.insert(warning).second) return;
    std::string wording = warning;
    std::erase_if(wording,
                  [](char c) { return std::string_view("0123456789.,+-e").find(c) != std::string_view::npos; });
    if (!member.empty() && ++alike_[wording] > most_alike) return;
    outer_(member.empty() ? warning : fmt::format("{} (first in {})", warning, member));
}

}  // namespace filigree
