// Creates a headless OpenGL context, and owns the objects made in it.
#pragma once

#include <epoxy/gl.h>

#include <map>
#include <memory>
#include <string>
#include <utility>

namespace filigree::bench {

/// Owns one OpenGL object.
class Handle {
public:
    using Release = void (*)(GLuint);

    Handle() = default;
    Handle(GLuint name, Release release) : name_(name), release_(release) {}
    Handle(Handle&& other) noexcept { *this = std::move(other); }
    Handle& operator=(Handle&& other) noexcept {
        std::swap(name_, other.name_);
        std::swap(release_, other.release_);
        return *this;
    }
    ~Handle() {
        if (name_ != 0) release_(name_);
    }

    operator GLuint() const { return name_; }

private:
    GLuint name_ = 0;
    Release release_ = nullptr;
};

/// A buffer that never changes.
Handle new_buffer(const void* data, std::size_t bytes);
Handle new_texture(GLenum target);
Handle new_framebuffer();
Handle new_vertex_array();

/// Throws if OpenGL has reported an error since the last check.
void check_gl(const std::string& doing);

std::string gl_text(GLenum name);
int gl_number(GLenum name);

/// An OpenGL 4.5 context, on a graphics card if there is one, or else in software. It is current on the thread
/// that made it, and must outlive every Handle.
class Device {
public:
    /// `threads` is the thread count for a software renderer. Without a usable EGL, it throws an error that
    /// says what to install.
    explicit Device(int threads);

    /// Returns the program that has `source` as both its vertex and its fragment shader, with VERTEX defined
    /// for the former. Programs are cached by their source.
    GLuint program(const std::string& source);

private:
    std::shared_ptr<void> context_;
    std::map<std::string, Handle> programs_;
};

}  // namespace filigree::bench
