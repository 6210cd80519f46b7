#include <regex>

#include "renderer/platform/resources.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

TEST_CASE("an installed tree works after it is moved, through a link") {
    const Workspace workspace;
    REQUIRE(run({FILIGREE_CMAKE, "--install", executable_path().parent_path().string(), "--prefix", "first"})
                .status == 0);
    fs::rename("first", "zwëi tes");
    fs::create_symlink("zwëi tes/bin/filigree", "link");
    const Process::Result listing = run({"./link", "scenes"});
    CHECK_HAS(listing.output, "teapot ");
    CHECK_HAS(listing.errors, "zwëi tes/share/filigree/scenes");
    const Words glance{"render", "teapot", "--size", "32x24", "--samples", "2", "-o"};
    CHECK(run(Words{"./link"} + glance + Words{"installed.png"}).status == 0);
    succeed(glance + Words{"built.png"});
    CHECK((bytes_of("installed.png") == bytes_of("built.png")));
    for (const char* file : {"bin/filigree-bench", "share/man/man1/filigree.1",
                             "share/bash-completion/completions/filigree", "share/doc/filigree/docs/scene.md"})
        CHECK(fs::exists(fs::path("zwëi tes") / file));
}

TEST_CASE("the man page and the manual name every flag") {
    const std::string page =
        std::regex_replace(bytes_of(source_file("docs/filigree.1")), std::regex(R"(\\-)"), "-");
    const std::string manual = whole_manual();
    const std::regex flag("--[a-z-]+");
    int seen = 0;
    for (const char* command :
         {"render", "sheet", "turntable", "animate", "view", "merge", "export", "info", "scenes"}) {
        CHECK_HAS(page, std::string("filigree ") + command);
        const std::string help = succeed({command, "--help"}).output;
        for (auto match = std::sregex_iterator(help.begin(), help.end(), flag); match != std::sregex_iterator();
             ++match) {
            // This one is an example of an option for sbatch.
            if (match->str() == "--time") continue;
            INFO(match->str());
            CHECK(page.find(match->str()) != std::string::npos);
            CHECK(manual.find(match->str()) != std::string::npos);
            ++seen;
        }
    }
    CHECK(seen > 60);
}

TEST_CASE("the shell completes commands, flags, scenes and files") {
    const Workspace workspace;
    fs::copy_file(source_file("scenes/models/ring.obj"), "tor mine.obj");
    const auto complete = [](const Words& words) {
        const std::string script = R"(source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _filigree "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf '%s;' "${COMPREPLY[@]}")";
        return run(Words{"bash", "-c", script, source_file("renderer/cli/completion.bash").string()} +
                   program("filigree", words))
            .output;
    };
    CHECK(complete({"s"}) == "sheet;scenes;");
    CHECK(complete({"turntable", "teapot", "--f"}) == "--frames;--fps;");
    CHECK(complete({"render", "--o"}) == "--output;");
    CHECK(complete({"render", "tor"}) == "torus;tor mine.obj;");
    CHECK(complete({"render", "a.obj", "--up", ""}) == "x;y;z;");
}

}  // namespace filigree::test
