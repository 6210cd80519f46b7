#include "renderer/keys/typed_path.hpp"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

#include "primitives/formats/words.hpp"

namespace filigree {

std::filesystem::path respelled_path(std::string_view typed) {
    std::string path(typed);
    for (const auto& [read, meant] :
         {std::pair("\\", "/"), {"\b", "/b"}, {"\f", "/f"}, {"\n", "/n"}, {"\r", "/r"}, {"\t", "/t"}}) {
        path = replace_all(path, read, meant);
    }
    if (!path.starts_with('~')) return path;
    const std::string user = path.substr(1, path.find('/') - 1);
    const char* home = user.empty() ? std::getenv("HOME") : nullptr;
    if (home == nullptr || *home == '\0') {
        const passwd* account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
        if (account == nullptr) return path;
        home = account->pw_dir;
    }
    return home + path.substr(1 + user.size());
}

}  // namespace filigree
