#include "primitives/formats/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "primitives/base/error.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view temporary_suffix = ".partial";

/// Temporary names hold the machine and the process, so that writers who share a folder never meet.
std::string temporary_prefix() {
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    return fmt::format(".filigree-{:08x}-", digest(host.data()) >> 32U);
}

[[noreturn]] void refuse(const fs::path& target, const std::error_code& error) {
    const std::string message =
        fmt::format("cannot write {}: {}", target.string(), lower_case(error.message()));
    if (error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EIO)
        throw std::runtime_error(message);
    throw InputError(message);
}

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

OutputFile::OutputFile(const fs::path& target) : target_(target) {
    std::error_code error;
    if (fs::is_symlink(target, error) && fs::exists(target, error)) target_ = fs::canonical(target);
    const fs::file_status status = fs::status(target_, error);
    if (error == std::errc::filename_too_long) refuse(target, error);
    if (fs::is_directory(status) || !target_.has_filename())
        refuse(target, std::make_error_code(std::errc::is_a_directory));
    if (fs::is_other(status))
        throw InputError(fmt::format("cannot write {}: it is not a regular file", target.string()));
    fs::create_directories(folder_of(target_), error);
    if (error) refuse(target, error);

    static std::atomic<unsigned> serial = 0;
    do {
        temporary_ = folder_of(target_) /
                     fmt::format("{}{}-{}{}", temporary_prefix(), getpid(), serial++, temporary_suffix);
        descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
    if (descriptor_ < 0) refuse(target, {errno, std::generic_category()});
}

OutputFile::~OutputFile() {
    if (descriptor_ < 0) return;
    close(descriptor_);
    unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
    pending_ += bytes;
    if (pending_.size() >= 1U << 20U) flush();
}

void OutputFile::seek(std::size_t position) {
    flush();
    if (lseek(descriptor_, static_cast<off_t>(position), SEEK_SET) < 0) fail();
}

void OutputFile::flush() {
    for (std::string_view rest = pending_; !rest.empty();) {
        const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
        if (written < 0 && errno != EINTR) fail();
        if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
    }
    pending_.clear();
}

void OutputFile::commit() {
    flush();
    // The data must reach the disk before the name does, or a power cut could leave an empty file under it.
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
    if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
    close(descriptor_);
    descriptor_ = -1;
}

void OutputFile::fail() const {
    const int code = errno;
    throw std::runtime_error(fmt::format("cannot write {}: {}{}", target_.string(),
                                         lower_case(std::generic_category().message(code)),
                                         code == ENOSPC ? " (the disk is full)" : ""));
}

void write_file(const fs::path& target, std::string_view bytes) {
    OutputFile file(target);
    file.write(bytes);
    file.commit();
}

void remove_abandoned_files(const fs::path& folder) {
    const std::string prefix = temporary_prefix();
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
        const std::string name = entry.path().filename().string();
        if (!name.starts_with(prefix) || !name.ends_with(temporary_suffix)) continue;
        const auto process = static_cast<pid_t>(std::strtol(name.c_str() + prefix.size(), nullptr, 10));
        if (process > 0 && kill(process, 0) != 0 && errno == ESRCH) fs::remove(entry.path(), ignored);
    }
}

}  // namespace filigree
