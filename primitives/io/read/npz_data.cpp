// The part of data_readers.hpp that takes an array out of NumPy's .npz archives, which are zip files.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zip.h>

#include <algorithm>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/io/read/npy_header.hpp"

namespace filigree {
namespace {

class NpzArchive {
public:
    struct Member {
        std::string name;  ///< Without `.npy`.
        zip_uint64_t index;
        std::size_t size;
    };

    NpzArchive(const std::string& name, std::string_view bytes) : name_(name) {
        zip_error_t error;
        zip_error_init(&error);
        const std::unique_ptr<zip_error_t, void (*)(zip_error_t*)> clearing(&error, zip_error_fini);
        zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
        if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
        if (!zip_) {
            zip_source_free(source);
            damaged(zip_error_strerror(&error));
        }
        const zip_int64_t count = zip_get_num_entries(zip_.get(), 0);
        if (count > static_cast<zip_int64_t>(max_data_columns))
            throw InputError({name_}, fmt::format("the archive has more than {} members", max_data_columns));
        for (zip_int64_t index = 0; index < count; ++index) look_at(static_cast<zip_uint64_t>(index));
    }

    /// Decompresses the first `size` bytes of a member. The checksum is verified only if that is the whole
    /// member.
    Buffer<char> unpack(const Member& member, std::size_t size) const {
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
            zip_fopen_index(zip_.get(), member.index, 0), zip_fclose);
        if (!file) damaged(zip_strerror(zip_.get()));
        Buffer<char> content(size);
        char beyond = 0;
        const zip_int64_t got = zip_fread(file.get(), content.data(), size);
        const zip_int64_t more = got >= 0 && size == member.size ? zip_fread(file.get(), &beyond, 1) : 0;
        if (got < 0 || more < 0) damaged(zip_file_strerror(file.get()));
        if (static_cast<std::size_t>(got) != size || more > 0)
            damaged(in_quotes(member.name) + " has not the size that the archive gives");
        return content;
    }

    std::vector<Member> arrays;

private:
    [[noreturn]] void damaged(const std::string& cause) const {
        throw InputError({name_}, "the .npz or zip archive is cut short or damaged: " + cause);
    }

    void look_at(zip_uint64_t index) {
        zip_stat_t stat;
        if (zip_stat_index(zip_.get(), index, 0, &stat) != 0) damaged(zip_strerror(zip_.get()));
        Member member{stat.name, index, stat.size};
        if (member.name.ends_with(".npy")) member.name.resize(member.name.size() - 4);
        const Buffer<char> start = unpack(member, std::min<std::size_t>(member.size, 1U << 16U));
        const std::string_view head(start.data(), start.size());
        const bool is_array = head.starts_with(npy_magic);
        const bool is_pickle = head.size() > 2 && head[0] == '\x80' && head[1] >= 2 && head[1] <= 5;
        if (is_array ? head.substr(0, head.find('\n', 12)).find("'|O") != std::string_view::npos
                     : is_pickle || member.name.ends_with(".pkl")) {
            throw InputError({name_},
                             fmt::format("{} in this archive holds Python objects, as a pickle, which is "
                                         "never read; save only arrays of numbers or text",
                                         in_quotes(member.name)));
        }
        if (is_array) arrays.push_back(std::move(member));
    }

    const std::string& name_;
    std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

/// Reads each array as a column, as `savez(file, x=x, y=y, z=z)` stores them. Arrays whose shape differs from
/// that of x are left out, but for y or z that is an error.
DataSource arrays_as_columns(const std::string& name, const NpzArchive& archive, const NpzArchive::Member& x,
                             const SizeGuard& guard) {
    DataSource raw;
    raw.free_form = true;
    std::vector<NpyArray> arrays;
    std::size_t size = 0;
    for (const NpzArchive::Member& member : archive.arrays) {
        guard(member.size);
        guard(size += member.size);
        const Buffer<char>& bytes = raw.storage.emplace_back(archive.unpack(member, member.size));
        arrays.push_back(read_npy_header(name, {bytes.data(), bytes.size()}, member.name));
    }
    const std::vector<std::size_t> shape = arrays[&x - archive.arrays.data()].shape;
    if (shape.empty() || shape.size() > 2)
        throw InputError({name},
                         "the archive's array x is neither a list nor a grid; name an array with 'entry'");
    for (const NpyArray& array : arrays) {
        if (array.shape == shape) {
            add_npy_columns(array, raw);
        } else if (const std::string own = lower_case(array.members[0].name); own == "y" || own == "z") {
            throw InputError({name},
                             fmt::format("the archive's arrays x and {} differ in shape; name one array "
                                         "with 'entry', or save a value of each for every point",
                                         own));
        }
    }
    return raw;
}

}  // namespace

DataSource read_npz_data(const std::string& name, std::string_view bytes, const DataOptions& options,
                         const Warn& warn) {
    const NpzArchive archive(name, bytes);
    std::vector<std::string> names;
    names.reserve(archive.arrays.size());
    for (const NpzArchive::Member& member : archive.arrays) names.push_back(member.name);
    if (names.empty())
        throw InputError({name},
                         "this is a zip archive without NumPy's arrays, as .xlsx is; unpack it, or save "
                         "the sheet as CSV");
    const auto place_of = [&](std::string wanted) {
        if (wanted.ends_with(".npy")) wanted.resize(wanted.size() - 4);
        auto found = std::ranges::find(names, wanted);
        if (found == names.end()) found = std::ranges::find(names, lower_case(wanted), lower_case);
        return static_cast<std::size_t>(found - names.begin());
    };
    if (options.entry.empty() && place_of("x") < names.size() && place_of("y") < names.size())
        return arrays_as_columns(name, archive, archive.arrays[place_of("x")], options.guard);
    const std::size_t chosen = options.entry.empty() && names.size() == 1 ? 0 : place_of(options.entry);
    if (chosen == names.size()) {
        std::ranges::transform(names, names.begin(), in_quotes);
        throw InputError({name}, fmt::format("the archive has {}; set 'entry' to one of {}",
                                             options.entry.empty() ? "several arrays"
                                                                   : "no array " + in_quotes(options.entry),
                                             fmt::join(names, ", ")));
    }
    const NpzArchive::Member& member = archive.arrays[chosen];
    options.guard(member.size);
    Buffer<char> content = archive.unpack(member, member.size);
    DataSource raw = read_npy_data(fmt::format("{}, entry {}", name, in_quotes(member.name)),
                                   {content.data(), content.size()}, warn);
    raw.storage.push_back(std::move(content));
    return raw;
}

}  // namespace filigree
