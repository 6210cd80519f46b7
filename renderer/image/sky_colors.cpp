#include "renderer/image/sky_colors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <Eigen/LU>

#include <fstream>
#include <sstream>

#include "primitives/base/error.hpp"

namespace filigree {
namespace {

constexpr Chromaticities rec709_primaries{0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Chromaticities xyz_primaries{1, 0, 0, 1, 0, 0, 1.0F / 3, 1.0F / 3};

bool same_primaries(const Chromaticities& a, const Chromaticities& b) {
    return std::ranges::equal(a, b, [](float p, float q) { return std::abs(p - q) < 5e-4F; });
}

/// The matrix from RGB to CIE XYZ: each primary is scaled so that the three add up to the white point, at
/// Y = 1. Returns nothing if they cannot.
std::optional<Eigen::Matrix3d> rgb_to_xyz(const Chromaticities& xy) {
    const auto point = [&](std::size_t k) {
        return Vec3(xy[2 * k], xy[2 * k + 1], 1.0 - xy[2 * k] - xy[2 * k + 1]);
    };
    Eigen::Matrix3d primaries;
    primaries << point(0), point(1), point(2);
    if (!(std::abs(primaries.determinant()) > 1e-6 && point(3).y() > 1e-3)) return std::nullopt;
    const Vec3 scales = primaries.inverse() * point(3) / point(3).y();
    if (!(scales.minCoeff() > 0)) return std::nullopt;
    return primaries * scales.asDiagonal();
}

/// Takes one white to another, by scaling the cone responses of the Bradford transform.
Eigen::Matrix3d white_adaptation(const Vec3& from, const Vec3& to) {
    Eigen::Matrix3d cones;
    cones << 0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296;
    return cones.inverse() * (cones * to).cwiseQuotient(cones * from).asDiagonal() * cones;
}

/// The lines of a Radiance .hdr header that OpenImageIO does not pass on.
struct RadianceHeader {
    Color gain = Color::Ones();  ///< What the radiance has been multiplied by.
    std::optional<Chromaticities> primaries;

    explicit RadianceHeader(const std::filesystem::path& path) {
        std::ifstream file(path, std::ios::binary);
        if (file.get() != '#' || file.get() != '?') return;
        for (std::string line; std::getline(file, line) && !line.empty();) {
            std::istringstream words(line.substr(line.find('=') + 1));
            Chromaticities numbers{};
            for (float& number : numbers) words >> number;
            // Some programs write zeros for what they do not know.
            if (line.starts_with("EXPOSURE=") && numbers[0] > 0) gain *= numbers[0];
            if (line.starts_with("COLORCORR=") && Color(numbers.data()).minCoeff() > 0)
                gain *= Color(numbers.data());
            if (line.starts_with("PRIMARIES=") && rgb_to_xyz(numbers)) primaries = numbers;
        }
    }
};

/// The indices of one layer's channels, keyed by the last part of each name in lower case, with "red" as "r"
/// and so on.
using LayerChannels = std::map<std::string, int>;

std::map<std::string, LayerChannels> layers_of(const ImageHeader& header) {
    std::map<std::string, LayerChannels> layers;
    for (std::size_t c = 0; c < header.channels.size(); ++c) {
        const std::string name = lower_case(header.channels[c]);
        const std::size_t start = name.rfind('.') + 1;
        std::string last = name.substr(start);
        if (last == "red" || last == "green" || last == "blue" || last == "alpha") last.resize(1);
        layers[name.substr(0, start)][last] = static_cast<int>(c);
    }
    return layers;
}

std::optional<std::array<int, 3>> color_channels(const LayerChannels& layer) {
    const auto has = [&](const char* name) { return layer.contains(name); };
    if (has("r") && has("g") && has("b")) return std::array{layer.at("r"), layer.at("g"), layer.at("b")};
    if (has("y") && has("ry") && has("by")) return std::array{layer.at("ry"), layer.at("y"), layer.at("by")};
    // If the layer also has an X channel, its Y is a coordinate and not luminance.
    if (has("y") && !has("x") && !has("ry") && !has("by"))
        return std::array{layer.at("y"), layer.at("y"), layer.at("y")};
    return std::nullopt;
}

/// Chooses the layer that holds the picture: the unnamed one, or else the only one with colour, or else the one
/// with a name that renderers give their final image, such as "beauty".
std::optional<LayerChannels> picture_layer(const std::map<std::string, LayerChannels>& layers) {
    std::vector<std::string> colored;
    std::vector<std::string> whole;
    for (const auto& [name, channels] : layers) {
        if (!color_channels(channels)) continue;
        if (name.empty()) return channels;
        colored.push_back(name);
        for (const char* usual : {".combined.", ".beauty.", ".rgba.", ".rgb."}) {
            if (("." + name).ends_with(usual)) whole.push_back(name);
        }
    }
    if (colored.size() == 1) return layers.at(colored[0]);
    if (whole.size() == 1) return layers.at(whole[0]);
    if (layers.size() != 1) return std::nullopt;
    // A lone channel, other than alpha or depth, is luminance whatever it is called.
    LayerChannels rest = layers.begin()->second;
    std::erase_if(rest, [](const auto& channel) { return channel.first == "a" || channel.first == "z"; });
    if (rest.size() != 1) return std::nullopt;
    return LayerChannels{{"y", rest.begin()->second}};
}

}  // namespace

SkyColors::SkyColors(const std::filesystem::path& path, const ImageHeader& header) {
    const auto refusal = [&](const std::string& cause) {
        return InputError(fmt::format("cannot use {} as a sky: {}", path.string(), cause));
    };
    const ImageTraits& traits = header.traits;
    if (!traits.other_color_space.empty())
        throw refusal(fmt::format("its colours are in {}; convert it to sRGB, or to a linear EXR",
                                  traits.other_color_space));
    const std::optional<LayerChannels> layer = picture_layer(layers_of(header));
    if (!layer) {
        throw refusal(fmt::format("its channels, {}, do not make one picture; keep only R, G and B, or Y",
                                  in_quotes(fmt::format("{}", fmt::join(header.channels, ",")))));
    }
    channels_ = *color_channels(*layer);
    chroma_ = layer->contains("ry") && channels_[0] == layer->at("ry");
    if (traits.straight_alpha && layer->contains("a")) straight_alpha_ = layer->at("a");
    gamma_ = header.types.front() == ChannelType::single ? 1.0F : traits.gamma;

    const RadianceHeader radiance(path);
    const Chromaticities primaries =
        traits.chromaticities.value_or(radiance.primaries.value_or(rec709_primaries));
    const std::optional<Eigen::Matrix3d> to_xyz = rgb_to_xyz(primaries);
    if (!to_xyz)
        throw refusal(fmt::format("its chromaticities, {}, make no colour space", fmt::join(primaries, " ")));
    luminance_weights_ = to_xyz->row(1).transpose().cast<float>().array();
    if (!same_primaries(primaries, rec709_primaries) && channels_[0] != channels_[1]) {
        const Eigen::Matrix3d ours = *rgb_to_xyz(rec709_primaries);
        // The file's white point is adapted to Rec. 709's, unless the file holds XYZ, which has no white of its
        // own.
        const Vec3 white = (same_primaries(primaries, xyz_primaries) ? ours : *to_xyz).rowwise().sum();
        to_rec709_ = (ours.inverse() * white_adaptation(white, ours.rowwise().sum()) * *to_xyz).cast<float>();
    }
    to_rec709_ *= radiance.gain.inverse().matrix().asDiagonal();
    if (!to_rec709_.allFinite()) throw refusal("its exposure or chromaticities are out of range");
}

Color SkyColors::decode(const float* pixel) const {
    Color color(pixel[channels_[0]], pixel[channels_[1]], pixel[channels_[2]]);
    if (chroma_) {
        // RY is (R - Y) / Y and BY is (B - Y) / Y, and green makes up the luminance.
        const Color& w = luminance_weights_;
        const float red = color[0] + 1;
        const float blue = color[2] + 1;
        color = color[1] * Color(red, (1 - w[0] * red - w[2] * blue) / w[1], blue);
    }
    if (!gamma_) {
        color = color.unaryExpr(&srgb_decode);
    } else if (*gamma_ != 1) {
        color = color.pow(*gamma_);
    }
    return straight_alpha_ < 0 ? color : Color(color * pixel[straight_alpha_]);
}

}  // namespace filigree
