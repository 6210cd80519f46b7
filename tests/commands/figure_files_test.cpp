#include <regex>

#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/figure/svg_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

const Words lorenz_figure{"render",    "lorenz",
                          "--size",    "300x200",
                          "--samples", "2",
                          "--set",     "image.dpi=150",
                          "--set",     "legend.label=flux |∂φ/∂t| <b>&é",
                          "--set",     "inset.0.at=[0.6,0.5]"};

std::string output_of(const Words& command) {
    const Process::Result result = run(command);
    INFO(result.errors);
    REQUIRE(result.status == 0);
    return result.output;
}

}  // namespace

TEST_CASE("a PDF has its printed size, embedded fonts, its text as text, and the picture without loss") {
    const Workspace workspace;
    succeed(lorenz_figure + Words{"-o", "a.pdf", "-o", "a.png", "-o", "a.svg"});
    const Image png = read_image("a.png");
    CHECK_HAS(output_of({"pdfinfo", "a.pdf"}), fmt::format("{:g} x 96 pts", png.header.width * 72.0 / 150));
    CHECK_HAS(output_of({"pdftotext", "a.pdf", "-"}), "flux |∂φ/∂t| <b>&é");
    CHECK_HAS(output_of({"pdftotext", "a.pdf", "-"}), "100");
    CHECK(std::regex_search(output_of({"pdffonts", "a.pdf"}), std::regex("DejaVuSans .* yes yes")));
    output_of({"pdfimages", "-png", "a.pdf", "held"});
    const Image held = read_image("held-000.png");
    for (int y = 0; y < 200; ++y) CHECK(std::equal(png.pixel(0, y), png.pixel(150, y), held.pixel(0, y)));
    CHECK(bytes_of("a.pdf").find("/Interpolate true") == std::string::npos);
    CHECK(std::regex_search(output_of({"pdfimages", "-list", "a.pdf"}), std::regex("image +no ")));
    CHECK_HAS(bytes_of("a.svg"), "&#60;b&#62;&#38;é</text>");

    succeed(lorenz_figure + Words{"-o", "b.pdf"});
    CHECK((bytes_of("a.pdf") == bytes_of("b.pdf")));
    CHECK(output_of({"pdfinfo", "a.pdf"}).find("CreationDate") == std::string::npos);
    for (const std::string shard : {"0", "1"})
        succeed(lorenz_figure + Words{"--shard", shard + "/2", "-o", shard + ".exr"});
    succeed({"merge", "0.exr", "1.exr", "-o", "merged.pdf"});
    CHECK((bytes_of("a.pdf") == bytes_of("merged.pdf")));
}

TEST_CASE("TIFF and JPEG carry their dpi and colour space, and serve as frames") {
    const Workspace workspace;
    const Words still = lorenz_figure + Words{"--set", "image.transparent=true", "--set", "image.png_bits=16"};
    CHECK_HAS(succeed(still + Words{"-o", "a.png", "-o", "a.tif", "-o", "a.jpg"}).errors, "laid over white");
    CHECK((read_image("a.tif").values == read_image("a.png").values));
    CHECK(read_image("a.jpg").pixel(0, 0)[0] == 1);
    succeed(still + Words{"-o", "b.tif", "-o", "b.jpg"});
    for (const std::string type : {".tif", ".jpg"}) {
        INFO(type);
        CHECK(read_image_header("a" + type).dpi == 150);
        CHECK(bytes_of("a" + type).find("mntrRGB XYZ") != std::string::npos);
        CHECK(!read_image_header("a" + type).text.contains("DateTime"));
        CHECK((bytes_of("a" + type) == bytes_of("b" + type)));
        const Words film{"turntable", "lorenz", "--size",      "64x48", "--samples", "1",       "--frames",
                         "2",         "--set",  "legend=true", "-o",    "%d" + type, "--video", "a.mp4"};
        succeed(film);
        CHECK_HAS(succeed(film).errors, "skipping 2 finished frames");
    }
    CHECK_HAS(filigree({"turntable", "lorenz", "-o", "%d.pdf"}).errors, "frames are");
}

TEST_CASE("a size that its format cannot hold is refused before anything is traced") {
    const Workspace workspace;
    // So many samples would take hours.
    const Words slow{"lorenz", "--samples", "16000000"}, legend{"--set", "legend=true"};
    const Words sheet = Words{"sheet", "--vary", "image.seed=1,2", "-o", "a.jpg"} + slow;
    const Words film = Words{"turntable", "--frames", "2", "-o", "%d.jpg"} + slow;
    const Words still = Words{"render", "-o", "a.tif", "-o", "a.jpg"} + slow;
    for (const Words& command :
         {still + Words{"--size", "65536x2"}, still + Words{"--size", "2x65501", "--slurm", "2", "--dry-run"},
          still + legend + Words{"--size", "65500x2"}, sheet + Words{"--size", "32751x2"},
          sheet + legend + Words{"--size", "32750x2"}, film + legend + Words{"--size", "65500x2"},
          film + Words{"--size", "8x2", "--vary", "image.size.0=8..65536"}}) {
        INFO(shell_command(command));
        const Process::Result result = run(Words{"timeout", "-s", "KILL", "60"} + program("filigree", command));
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, "a .jpg file may have at most 65,500 a side");
    }
    CHECK(names_in(".").empty());
    const auto write_black = [](int width) {
        write_image("a.jpg", {width, 1, {"R", "G", "B"}, {ChannelType::byte}},
                    [&](int, int, void* rows) { std::fill_n(static_cast<char*>(rows), 3 * width, 0); });
    };
    CHECK_HAS(refusal([&] { write_black(65501); }), "65501x1 pixels");
    write_black(65500);
    CHECK(read_image_header("a.jpg").width == 65500);
}

TEST_CASE("librsvg opens an SVG of over 10 MB, and shows no seams in it", "[slow]") {
    const Workspace workspace;
    constexpr int width = 1300, height = 1100;
    const auto level = [](int x, int y, int c) { return c == 0 ? x / 6 : c == 1 ? y / 5 : c == 2 ? 99 : 128; };
    std::string svg;
    // The rows and columns around two seams have that gradient. The rest is noise, which does not compress.
    const auto is_smooth = [](int x, int y) { return std::abs(x - 1024) < 40 || std::abs(y - 512) < 40; };
    write_svg({width, height, {"R", "G", "B", "A"}, std::vector(4, ChannelType::word), {}, 96},
              [&](int first, int end, void* out) {
                  Random random(first);
                  auto* next = static_cast<std::uint16_t*>(out);
                  for (int i = 4 * width * first; i < 4 * width * end; ++i) {
                      const int x = i / 4 % width, y = i / 4 / width;
                      *next++ = static_cast<std::uint16_t>(is_smooth(x, y) ? 257 * level(x, y, i % 4)
                                                                           : random.below(65536));
                  }
              },
              {}, {[&](std::string_view bytes) { svg += bytes; }, {}});
    REQUIRE(svg.size() > 12'000'000);
    write_file("a.svg", svg);
    output_of({"rsvg-convert", "--zoom", "0.37", "-o", "a.png", "a.svg"});
    const Image shown = read_image("a.png");
    double worst = 0;
    for (int y = 2; y < shown.header.height - 2; ++y) {
        for (int x = 2; x < shown.header.width - 2; ++x) {
            const int column = (2 * x + 1) * width / (2 * shown.header.width),
                      row = (2 * y + 1) * height / (2 * shown.header.height);
            for (int c = 0; c < 4 && (std::abs(column - 1024) < 25 || std::abs(row - 512) < 25); ++c)
                worst = std::max(worst, std::abs(255.0 * shown.pixel(x, y)[c] - level(column, row, c)));
        }
    }
    CHECK(worst < 4);
}

TEST_CASE("two varied keys make a lettered grid") {
    const Workspace workspace;
    const Words grid{"sheet",     "hilbert",
                     "--size",    "300x100",
                     "--samples", "1",
                     "--vary",    "object.0.orders=1,2,3",
                     "--vary",    "object.0.radius=0.02,0.05"};
    succeed(grid + Words{"--letters", "--set", "text.size=3", "-o", "grid.pdf"});
    const std::string text = output_of({"pdftotext", "grid.pdf", "-"});
    CHECK_HAS(text, "(b) orders = 2, radius = 0.02");
    CHECK_HAS(text, "(f) orders = 3, radius = 0.05");
    CHECK_HAS(output_of({"pdfinfo", "grid.pdf"}), "216 x 60 pts");
    CHECK_HAS(succeed(grid + Words{"--set", "text.font=No Such Font", "-o", "grid.png"}).errors,
              "is not installed");
    CHECK_HAS(filigree(grid + Words{"--vary", "image.seed=1,2", "-o", "grid.png"}).errors, "once or twice");
}

TEST_CASE("a gutter parts the panels of a sheet in the soft look") {
    const Workspace workspace;
    succeed({"sheet", "duck", "--vary", "studio.look=paper,soft,soft", "--size", "60x40", "--samples", "1",
             "-o", "looks.png"});
    const Image sheet = read_image("looks.png");
    REQUIRE(sheet.header.width == 180);
    for (const int x : {118, 119, 120, 121}) CHECK((sheet.pixel(x, 2)[1] > 0.99F) == (x == 119 || x == 120));
}

}  // namespace filigree::test
