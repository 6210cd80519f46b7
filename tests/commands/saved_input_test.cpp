#include <regex>

#include "primitives/io/write/output_file.hpp"
#include "renderer/jobs/export.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

using namespace std::string_literals;

struct SavedSample {
    std::string extension, text, comment;
};

std::vector<SavedSample> saved_samples() {
    const auto read = [](const std::string& name) { return bytes_of(source_file(name)); };
    return {{"toml", "[[object]]\ntype = \"ifs\"\nmaps = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.25, 0.5, 1]]\n",
             "#"},
            {"bpt", read("tests/data/version-1/sheet.bpt"), "#"},
            {"bez", read("tests/fuzz/cases/patches/good-bez"), "#"},
            {"txt", read("tests/fuzz/cases/patches/good-newell"), "#"},
            {"obj", read("tests/data/version-1/cage.obj"), "#"},
            {"ifs", read("tests/data/version-1/gasket.ifs"), ";"},
            {"json", read("tests/data/version-1/affine-maps.json"), "//"}};
}

std::string respelled(const std::string& text, const char* pattern, const char* replacement) {
    return std::regex_replace(text, std::regex(pattern), replacement);
}

/// The text must be ASCII or Latin-1.
std::string as_utf16(const std::string& text, bool big_endian) {
    std::string wide = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
}

std::string points_from(const std::string& name, const std::string& bytes) {
    write_file(name, bytes);
    Session session;
    export_scene({Scene(SceneRequest{name, {{"object.0.iterations", "2"}}}), {"points.ply"}}, session);
    const std::string ply = bytes_of("points.ply");
    return ply.substr(ply.find("element vertex"));
}

}  // namespace

TEST_CASE("every format gives the clean file's geometry, however it was saved or named") {
    const Workspace workspace;
    for (const auto& [extension, text, comment] : saved_samples()) {
        const std::string name = "model." + extension;
        const std::string clean = points_from(name, text);
        const std::string commented = std::string(comment).append(" B\xE9zier\n").append(text);
        const std::vector<std::pair<const char*, std::string>> ways{
            {"byte-order mark", "\xEF\xBB\xBF" + text},
            {"UTF-16", as_utf16(respelled(commented, "\n", "\r\n"), false)},
            {"big-endian UTF-16", as_utf16(text, true)},
            {"Latin-1", commented},
            {"CRLF", respelled(text, "\n", "\r\n")},
            {"CR", respelled(text, "\n", "\r")},
            {"mixed line ends", respelled(text, "\n([^\n]*)\n", "\r\n$1\n")},
            {"tabs", respelled(text, " ", "\t")},
            {"blank lines and trailing blanks", "\n" + respelled(text, "\n", " \n\n")},
            {"no final newline", text.substr(0, text.size() - 1)},
            {"NUL", text + '\0'},
            {"Ctrl-Z", text + "\x1A"},
            {"no leading zero", respelled(text, "\\b0\\.5", ".5")},
            {"exponents", respelled(text, "\\b0\\.5\\b", "5.0E-1")}};
        for (const auto& [way, saved] : ways) {
            INFO(extension << " with " << way);
            CHECK((points_from(name, saved) == clean));
        }
        std::string upper = extension;
        for (char& c : upper) c = static_cast<char>(std::toupper(c));
        CHECK((points_from("Мои модели/Bézier 模型." + upper, text) == clean));
    }
}

TEST_CASE("decimal commas are named as the cause in every format") {
    const Workspace workspace;
    for (const SavedSample& sample : saved_samples()) {
        const std::string commas = respelled(sample.text, "(\\d?)\\.(\\d)", "0$1,$2");
        if (commas == sample.text) continue;
        const std::string saved = respelled(commas, "\\b0(\\d),", "$1,");
        const std::string message = refusal([&] { points_from("model." + sample.extension, saved); });
        CHECK_HAS(message, "model." + sample.extension + ":");
        CHECK_HAS(message, "decimal comma");
    }
}

TEST_CASE("a German locale changes nothing that is read or written") {
    const Workspace workspace;
    REQUIRE(run({"localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"}).status == 0);
    const auto in = [](const std::string& locale) {
        return Words{"env", "LOCPATH=" + fs::current_path().string(), "LC_ALL=" + locale};
    };
    REQUIRE(run(in("de_DE.UTF-8") + Words{"locale", "decimal_point"}).output == ",\n");
    write_file("m.bpt", "1\n1 1\n0 0 0\n28.8415 0 0\n0 20.5 0\n28.8415 20.5 7.25\n");
    const auto results = [&](const std::string& locale) {
        std::string all;
        for (const Words& command : {Words{"info", "--json"}, Words{"info"},
                                     Words{"export", "-o", locale + ".bpt", "-o", locale + ".json"},
                                     Words{"render", "--size", "16x12", "--checkpoint-every", "0.5", "-o",
                                           locale + ".png", "-o", locale + ".exr"}}) {
            const Process::Result result =
                run(in(locale) + program("filigree", command + Words{"m.bpt", "--set", "object.0.iterations=3",
                                                                     "--set", "image.dpi=72.5"}));
            CHECK(result.status == 0);
            all += result.output;
        }
        for (const char* extension : {".bpt", ".json", ".png", ".exr"}) all += bytes_of(locale + extension);
        return all;
    };
    const std::string german = results("de_DE.UTF-8");
    CHECK(german.find("28.8415") != std::string::npos);
    CHECK((german == results("C")));
}

}  // namespace filigree::test
