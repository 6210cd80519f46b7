#include "renderer/platform/home.hpp"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

namespace filigree {

std::pair<std::string, std::string> split_home(const std::string& path) {
    if (!path.starts_with('~')) return {"", path};
    const std::string user = path.substr(1, path.find('/') - 1);
    const char* home = user.empty() ? std::getenv("HOME") : nullptr;
    if (home == nullptr || *home == '\0') {
        const passwd* account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
        if (account == nullptr) return {"", path};
        home = account->pw_dir;
    }
    return {home, path.substr(1 + user.size())};
}

}  // namespace filigree
