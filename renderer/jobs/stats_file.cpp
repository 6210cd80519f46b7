#include "renderer/jobs/stats_file.hpp"

#include <tbb/task_arena.h>
#include <nlohmann/json.hpp>

#include "primitives/io/write/output_file.hpp"
#include "primitives/simd/instruction_set.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

void write_stats(const std::filesystem::path& path, const Session& session) {
    const Stats& stats = session.stats;
    nlohmann::ordered_json json{{"version", FILIGREE_VERSION},
                                {"seconds", stats.seconds},
                                {"instruction_set", name_of(instruction_set())},
                                {"rays", stats.rays},
                                {"samples", stats.samples},
                                {"peak_memory_bytes", static_cast<std::uint64_t>(peak_memory_bytes())},
                                {"threads", tbb::this_task_arena::max_concurrency()},
                                {"builds", stats.builds},
                                {"frames_rendered", stats.frames_rendered},
                                {"frames_skipped", stats.frames_skipped}};
    json["seconds"]["total"] = seconds_since(stats.start);
    write_file(path, json.dump(2) + "\n", session.cancel);
}

}  // namespace filigree
