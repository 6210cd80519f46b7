#include "tests/support/pictures.hpp"

namespace filigree::test {

TEST_CASE("a typed command line that lacks a word is told which") {
    const Workspace workspace;
    for (const auto& [arguments, cause] : std::vector<std::pair<Words, std::string>>{
             {{"teapot"}, "filigree render teapot"},
             {{"mine.toml", "-o", "a.png"}, "filigree render mine.toml"},
             {{"render", "teapot", "image.samples=4"}, "such as --set"},
             {{"render", "teapot", "--set", "samples=4"}, "it belongs in [image]"},
             {{"render", "teapot", "--set", "camera.target=[0,0,0]"}, "did you mean 'look_at'?"}}) {
        const Process::Result result = filigree(arguments);
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, cause);
    }
}

TEST_CASE("a typed size is read in its usual forms") {
    const Workspace workspace;
    for (const char* size : {"8X6", "8 × 6", "8,6"}) {
        succeed({"render", "Hilbert", "--size", size, "--samples", "2/2", "-o", "a.png"});
        CHECK(read_image("a.png").header.height == 6);
    }
}

TEST_CASE("a typed colour of levels from 0 to 255 gets a warning from every command") {
    const Workspace workspace;
    const std::string scene = source_file("tests/data/faults/background-255.toml").string();
    for (const Words& command :
         {Words{"render", "--size", "8x6"}, Words{"info"}, Words{"export", "-o", "a.ply"}})
        CHECK_HAS(succeed(command + Words{scene}).errors, "0-255 scale");
}

}  // namespace filigree::test
