#include "renderer/platform/lru_cache.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {

TEST_CASE("a result that is in steady use stays cached while others come and go") {
    LruCache cache;
    int made = 0;
    const auto get = [&](int key) { return *cache.get(std::to_string(key), [&] { return ++made; }); };
    for (int key = 1; key <= 20; ++key) {
        CHECK(get(0) == 1);
        get(key);
    }
    CHECK(made == 21);
    CHECK(get(20) == 21);
    CHECK(get(1) == 22);
}

}  // namespace filigree::test
