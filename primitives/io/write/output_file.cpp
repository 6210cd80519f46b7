#include "primitives/io/write/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <random>

#include "primitives/base/error.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view temporary_suffix = ".partial";
constexpr int max_links = 40;
constexpr int milliseconds_between_tries = 20;

class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
        if (number_ >= 0) close(number_);
    }
    int get() const { return number_; }

private:
    int number_;
};

/// Temporary names include a hash of the host name, since on some shared file systems one machine cannot see
/// another's locks.
std::string temporary_prefix() {
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    return fmt::format(".filigree-{:08x}-", digest(host.data()) >> 32U);
}

/// Locks one byte of the file. A writer holds this lock to show that it is alive; unlike a process ID, a lock
/// means the same in every container. The byte lies far past any content, since SMB would stop other programs
/// from reading a locked byte.
bool lock_file(int descriptor, int command, short type) {
    struct flock byte {};
    byte.l_type = type;
    byte.l_whence = SEEK_SET;
    byte.l_start = off_t{1} << 60U;
    byte.l_len = 1;
    return fcntl(descriptor, command, &byte) == 0;
}

[[noreturn]] void refuse(const fs::path& target, const std::error_code& error) {
    const std::string message =
        fmt::format("cannot write {}: {}", target.string(), lower_case(error.message()));
    if (error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EIO)
        throw std::runtime_error(message);
    throw InputError(message);
}

[[noreturn]] void refuse(const fs::path& target, int code) {
    refuse(target, std::error_code(code, std::generic_category()));
}

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

/// Whether this is /proc/PID/fd/N, which is where /dev/stdout and /dev/fd/N lead.
bool names_open_file(const fs::path& path) {
    std::error_code ignored;
    const fs::path folder = fs::canonical(folder_of(path), ignored);
    return folder.filename() == "fd" && folder.string().starts_with("/proc/");
}

fs::path past_links(const fs::path& target) {
    fs::path path = target;
    std::error_code ignored;
    for (int links = 0; fs::is_symlink(path, ignored) && !names_open_file(path); ++links) {
        if (links == max_links) refuse(target, ELOOP);
        path = path.parent_path() / fs::read_symlink(path, ignored);
    }
    return path;
}

/// The descriptor on which this process already has the file open, or -1. Writing through it keeps the file
/// position and the append mode.
int own_descriptor(const fs::path& path) {
    std::error_code ignored;
    if (fs::equivalent(folder_of(path), "/proc/self/fd", ignored) && fs::is_symlink(path, ignored))
        return std::stoi(path.filename().string());
    struct stat named {};
    if (stat(path.c_str(), &named) != 0 || !S_ISREG(named.st_mode)) return -1;
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
        struct stat opened {};
        if (fstat(descriptor, &opened) == 0 && opened.st_dev == named.st_dev && opened.st_ino == named.st_ino)
            return descriptor;
    }
    return -1;
}

/// Opens the target itself for writing. For a named pipe it waits for a reader, in a way that Ctrl-C can end.
int open_in_place(const fs::path& path, int flags, Cancel cancel) {
    if (const int own = own_descriptor(path); own >= 0) return fcntl(own, F_DUPFD_CLOEXEC, 0);
    std::error_code ignored;
    const bool pipe = fs::is_fifo(path, ignored);
    for (;;) {
        const int descriptor = open(path.c_str(), flags | O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
        if (descriptor >= 0 || errno != ENXIO || !pipe) return descriptor;
        cancel.throw_if_requested();
        poll(nullptr, 0, milliseconds_between_tries);
    }
}

bool write_all(int descriptor, std::string_view bytes, Cancel cancel) {
    while (!bytes.empty()) {
        const ssize_t written = write(descriptor, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(written));
        } else if (errno == EAGAIN) {
            cancel.throw_if_requested();
            pollfd room{descriptor, POLLOUT, 0};
            poll(&room, 1, milliseconds_between_tries);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

/// Copies the owner, mode and ACL of the file being replaced, as far as this user and this file system allow.
void inherit_permissions(int descriptor, const fs::path& predecessor) {
    struct stat old {};
    if (stat(predecessor.c_str(), &old) != 0) return;
    const bool same_group = fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                            fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
    // If the group could not be kept, the new group gets no more rights than other users had.
    const mode_t for_group = same_group ? S_IRWXG : (old.st_mode & S_IRWXO) << 3U;
    fchmod(descriptor, old.st_mode & (S_IRWXU | for_group | S_IRWXO));
    constexpr const char* access_list = "system.posix_acl_access";
    std::array<char, 4096> list{};
    const ssize_t size = getxattr(predecessor.c_str(), access_list, list.data(), list.size());
    if (size > 0 && same_group)
        fsetxattr(descriptor, access_list, list.data(), static_cast<std::size_t>(size), 0);
}

fs::path walk_links(const fs::path& path, int& links) {
    fs::path reached;
    std::error_code ignored;
    for (const fs::path& part : path) {
        if (part == "..") {
            reached = reached.parent_path();
        } else if (part != "." && !part.empty()) {
            reached /= part;
            if (fs::is_symlink(reached, ignored) && ++links <= max_links)
                reached = walk_links(reached.parent_path() / fs::read_symlink(reached, ignored), links);
        }
    }
    return reached;
}

}  // namespace

OutputFile::OutputFile(const fs::path& target, Cancel cancel) : name_(target), cancel_(cancel) {
    if (!target.has_filename()) refuse(target, EISDIR);
    std::error_code error;
    // Create the folder twice: for the path as given, and then for where it links to. Only once the first
    // folder exists can the name in it be seen to be a symbolic link.
    for (const bool follow : {false, true}) {
        target_ = follow ? past_links(target) : target;
        if (!fs::is_directory(folder_of(target_), error)) fs::create_directories(folder_of(target_), error);
        if (error) refuse(target, error);
    }
    const fs::file_status status = fs::status(target_, error);
    if (error == std::errc::filename_too_long) refuse(target, error);
    if (fs::is_directory(status) || !target_.has_filename()) refuse(target, EISDIR);
    stream_ = is_stream(target_);
    if (stream_) {
        open_for_stream();
    } else {
        open_beside_target();
    }
}

void OutputFile::open_beside_target() {
    // The file is private until commit() gives it the permissions of the one it replaces, which may be strict.
    const mode_t mode = access(target_.c_str(), F_OK) == 0 ? 0600 : 0666;
    std::random_device random;
    for (;;) {
        temporary_ = folder_of(target_) /
                     fmt::format("{}x{:08x}{:08x}{}", temporary_prefix(), random(), random(), temporary_suffix);
        descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor_ < 0) refuse(name_, errno);
        lock_file(descriptor_, F_OFD_SETLKW, F_WRLCK);
        // Just before the lock was taken, another process may have removed the file as abandoned. If so, try
        // again.
        if (access(temporary_.c_str(), F_OK) == 0 || errno != ENOENT) return;
        close(descriptor_);
    }
}

void OutputFile::open_for_stream() {
    // The stream is not opened yet: closing a pipe again would tell its reader that all has been written.
    std::error_code ignored;
    if (const int own = own_descriptor(target_); own >= 0) {
        if ((fcntl(own, F_GETFL) & O_ACCMODE) == O_RDONLY)
            throw InputError(fmt::format("cannot write {}: it is not open for writing", name_.string()));
    } else if (fs::is_socket(target_, ignored)) {
        throw InputError(fmt::format("cannot write {}: it is a socket", name_.string()));
    } else if (access(target_.c_str(), W_OK) != 0) {
        refuse(name_, errno);
    }
    descriptor_ = open(fs::temp_directory_path(ignored).c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, 0600);
    if (descriptor_ < 0) descriptor_ = memfd_create("output", MFD_CLOEXEC);
    if (descriptor_ < 0) refuse(name_, errno);
    temporary_ = fs::canonical("/proc/self/fd", ignored) / std::to_string(descriptor_);
}

OutputFile::~OutputFile() {
    if (descriptor_ < 0) return;
    close(descriptor_);
    if (!stream_) unlink(temporary_.c_str());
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
    if (!write_all(descriptor_, pending_, cancel_)) fail();
    pending_.clear();
}

void OutputFile::commit() {
    flush();
    if (stream_) {
        copy_to_target();
        return;
    }
    inherit_permissions(descriptor_, target_);
    // The data must reach the disk before the name does, or a power cut could leave an empty file under it.
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
    if (rename(temporary_.c_str(), target_.c_str()) != 0) {
        // A file that is mounted on its own, as into a container, can only be written over.
        if (errno != EBUSY) fail();
        copy_to_target();
        return;
    }
    close(descriptor_);
    descriptor_ = -1;
}

void OutputFile::copy_to_target() const {
    const Descriptor target(open_in_place(target_, stream_ ? O_APPEND : O_TRUNC, cancel_));
    if (target.get() < 0) fail();
    std::string block(1U << 16U, '\0');
    for (off_t at = 0;;) {
        const ssize_t size = pread(descriptor_, block.data(), block.size(), at);
        if (size == 0) return;
        if (size < 0 || !write_all(target.get(), {block.data(), static_cast<std::size_t>(size)}, cancel_))
            fail();
        at += size;
    }
}

void OutputFile::fail() const {
    const int code = errno;
    throw std::runtime_error(fmt::format("cannot write {}: {}{}", name_.string(),
                                         lower_case(std::generic_category().message(code)),
                                         code == ENOSPC ? " (the disk is full)" : ""));
}

bool is_stream(const fs::path& target) {
    const fs::path path = past_links(target);
    std::error_code ignored;
    return fs::is_other(path, ignored) || names_open_file(path) || own_descriptor(path) >= 0;
}

fs::path destination_of(const fs::path& target) {
    int links = 0;
    return walk_links(target.is_absolute() ? target : fs::current_path() / target, links);
}

void write_file(const fs::path& target, std::string_view bytes, Cancel cancel) {
    OutputFile file(target, cancel);
    file.write(bytes);
    file.commit();
}

void remove_abandoned_files(const fs::path& folder) {
    const std::string prefix = temporary_prefix();
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
        const std::string name = entry.path().filename().string();
        if (!name.starts_with(prefix) || !name.ends_with(temporary_suffix)) continue;
        // Version 1.0 takes no lock, and puts its process number in the name.
        const auto process = static_cast<pid_t>(std::strtol(name.c_str() + prefix.size(), nullptr, 10));
        if (process > 0 && (kill(process, 0) == 0 || errno != ESRCH)) continue;
        const Descriptor file(open(entry.path().c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
        if (file.get() >= 0 && lock_file(file.get(), F_OFD_SETLK, F_RDLCK)) fs::remove(entry.path(), ignored);
    }
}

}  // namespace filigree
