#include "renderer/platform/bundled.hpp"

#include <algorithm>

#include "renderer/platform/resources.hpp"

namespace filigree {

namespace fs = std::filesystem;

fs::path bundled_folder() {
    const fs::path home = binary_folder();
    const fs::path installed = (home / FILIGREE_SCENES_FROM_BINDIR).lexically_normal();
    return fs::exists(home / "scenes") ? home / "scenes" : installed;
}

std::vector<std::string> bundled_names() {
    std::vector<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(bundled_folder(), ignored)) {
        if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
    }
    std::ranges::sort(names);
    return names;
}

}  // namespace filigree
