#include "tests/fuzz/parsers.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

TEST_CASE("the fuzzer's seeds and findings are accepted or refused, as their names say") {
    const fs::path cases = source_file("tests/fuzz/cases");
    REQUIRE(names_in(cases).size() == 20);
    for (const std::string& parser : names_in(cases)) {
        for (const std::string& name : names_in(cases / parser)) {
            INFO(parser << "/" << name);
            CHECK(try_parser(parser, bytes_of(cases / parser / name)) == name.starts_with("good-"));
        }
    }
}

}  // namespace filigree::test
