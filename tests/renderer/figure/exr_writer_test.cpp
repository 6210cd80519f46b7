// OpenImageIO must read back what Filigree's own writer of EXR files was given.
#include "primitives/base/random.hpp"
#include "renderer/image/image_file.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

Image through_exr(const Image& image) {
    const std::size_t row = image.header.channels.size() * image.header.width;
    write_image("a.exr", image.header, [&](int first, int end, void* rows) {
        std::copy_n(&image.values[row * first], row * (end - first), static_cast<float*>(rows));
    });
    return read_image("a.exr");
}

}  // namespace

TEST_CASE("an EXR file keeps every channel's values, whether or not they can be compressed") {
    const Workspace workspace;
    Random random(2);
    const std::vector<std::string> names{"R", "G", "B", "A", "normal.X", "Z", "id"};
    for (const auto& [width, height] :
         {std::pair(1, 1), std::pair(5, 16), std::pair(3, 65), std::pair(97, 150)}) {
        for (const bool is_noise : {false, true}) {
            INFO(width << " x " << height << (is_noise ? " of noise" : ""));
            Image image{{width, height, names, std::vector(names.size(), ChannelType::single)}, {}};
            if (!is_noise) std::fill_n(image.header.types.begin(), 5, ChannelType::half);
            for (std::size_t i = 0; i < names.size() * width * height; ++i) {
                // The mask leaves out the exponent of infinity.
                const auto bits = static_cast<std::uint32_t>(random.uniform() * 0x1p32) & ~(1U << 24U);
                image.values.push_back(is_noise ? std::bit_cast<float>(bits)
                                                : static_cast<float>(i % 601) / 8 - 3);
            }
            const Image read = through_exr(image);
            REQUIRE((read.header.width == width && read.header.height == height));
            REQUIRE(read.values.size() == image.values.size());
            std::size_t wrong = 0;
            for (std::size_t i = 0; i < image.values.size(); ++i) {
                const std::size_t c = i % names.size();
                wrong += read.values.at(i - c + read.channel(names[c])) == image.values[i] ? 0 : 1;
            }
            CHECK(wrong == 0);
        }
    }
}

TEST_CASE("an EXR file rounds to the nearest half, and keeps its text and resolution") {
    const Workspace workspace;
    const std::string long_name(40, 'n');
    const Image read = through_exr(
        {{4, 1, {"Y"}, {ChannelType::half}, {{"Software", "Filigree"}, {long_name, "Sierpiński\n"}}, 144},
         {1 + 0x1p-11F, 1 + 0x1.1p-11F, 0x1p-24F, -65504}});
    CHECK(read.values == std::vector<float>{1, 1 + 0x1p-10F, 0x1p-24F, -65504});
    CHECK(read.header.text.at("Software") == "Filigree");
    CHECK(read.header.text.at(long_name) == "Sierpiński\n");
    CHECK(read.header.dpi == 144);
}

}  // namespace filigree::test
