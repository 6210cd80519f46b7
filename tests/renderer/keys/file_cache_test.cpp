#include <fstream>

#include "renderer/keys/file_cache.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

TEST_CASE("the file cache keeps what the scene names, and only so much else") {
    const Workspace workspace;
    FileCache cache({}, 2500);
    const auto open = [&](int number) { return cache.open(std::to_string(number) + ".txt", {}); };
    std::vector<std::weak_ptr<const InputFile>> seen;
    for (int number = 0; number < 20; ++number) {
        std::ofstream(std::to_string(number) + ".txt") << std::string(1000, static_cast<char>('a' + number));
        // Each frame names the first file, and one of its own.
        open(0);
        seen.push_back(open(number));
        cache.trim();
    }
    std::vector<int> kept;
    for (int number = 0; number < 20; ++number) {
        if (!seen[number].expired()) kept.push_back(number);
    }
    CHECK(kept == std::vector{0, 17, 18, 19});

    fs::remove("0.txt");
    CHECK(open(0)->bytes[0] == 'a');
    CHECK(open(3)->bytes[0] == 'd');
    std::ofstream("4.txt") << "other";
    CHECK_HAS(refusal([&] { open(4); }), "4.txt has changed since this scene first read it");
}

TEST_CASE("a file that is in use is not read again, even if the cache has let go of it") {
    const Workspace workspace;
    FileCache cache({}, 0);
    std::ofstream("data.txt") << "first";
    const FileReference in_use = cache.open("data.txt", {});
    cache.trim();
    cache.trim();
    CHECK(in_use.use_count() == 1);
    std::ofstream("data.txt") << "second";
    CHECK(cache.open("data.txt", {}) == in_use);
}

}  // namespace filigree::test
