#include "tests/support/workspace.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "primitives/text/text_file.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree::test {

Workspace::Workspace() : before_(fs::current_path()) {
    std::string pattern = (fs::temp_directory_path() / "filigree-test-XXXXXX").string();
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    folder_ = pattern;
    fs::current_path(folder_);
}

Workspace::~Workspace() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
    fs::remove_all(folder_, ignored);
}

fs::path source_file(const std::string& relative) {
    return fs::path(FILIGREE_SOURCE_DIR) / relative;
}

std::optional<fs::path> public_data() {
    if (const char* folder = std::getenv("FILIGREE_TEST_DATA"); folder != nullptr && *folder != '\0') {
        return fs::exists(fs::path(folder) / "public") ? fs::path(folder) / "public" : folder;
    }
    std::cout << "SKIPPED: FILIGREE_TEST_DATA is not set\n";
    return std::nullopt;
}

std::string bytes_of(const fs::path& path) {
    return read_bytes(path, max_model_bytes);
}

Words names_in(const fs::path& folder) {
    Words names;
    for (const auto& entry : fs::directory_iterator(folder)) names.push_back(entry.path().filename().string());
    std::ranges::sort(names);
    return names;
}

std::string whole_manual() {
    std::string manual = bytes_of(source_file("README.md"));
    for (const std::string& page : names_in(source_file("docs")))
        manual += page.ends_with(".md") ? bytes_of(source_file("docs/" + page)) : "";
    return manual;
}

Words program(const std::string& name, const Words& arguments) {
    return Words{(executable_path().parent_path() / name).string()} + arguments;
}

Process::Result succeed(const Words& arguments) {
    Process::Result result = filigree(arguments);
    INFO(shell_command(arguments) << "\n" << result.errors);
    REQUIRE(result.status == 0);
    return result;
}

Words operator+(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

}  // namespace filigree::test
