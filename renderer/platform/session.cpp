#include "renderer/platform/session.hpp"

#include <tbb/task_arena.h>

#include <nlohmann/json.hpp>

#include "primitives/formats/output_file.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

void Stats::write(const std::filesystem::path& path) const {
    nlohmann::ordered_json json{{"version", FILIGREE_VERSION},
                                {"seconds", seconds},
                                {"rays", rays},
                                {"samples", samples},
                                {"peak_memory_bytes", static_cast<std::uint64_t>(peak_memory_bytes())},
                                {"threads", tbb::this_task_arena::max_concurrency()},
                                {"builds", builds},
                                {"frames_rendered", frames_rendered},
                                {"frames_skipped", frames_skipped}};
    json["seconds"]["total"] = seconds_since(start);
    write_file(path, json.dump(2) + "\n");
}

}  // namespace filigree
