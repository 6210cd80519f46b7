#include "renderer/shade/integrator.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

enum VertexDimension : std::uint32_t { for_light, for_bounce, for_choice, for_roulette, dimensions_a_vertex };

std::uint32_t dimension(int depth, VertexDimension use) {
    return first_path_dimension + dimensions_a_vertex * static_cast<std::uint32_t>(depth) + use;
}

/// 1 in the body of the picture, falling smoothly to 0 at its edge.
float edge_fade(const SampleRequest& request, const std::array<int, 2>& size) {
    const float band = 0.1F * static_cast<float>(std::min(size[0], size[1]));
    const auto ramp = [&](int at, int extent) {
        const float t = std::min(static_cast<float>(std::min(at, extent - 1 - at)) / band, 1.0F);
        return t * t * (3 - 2 * t);
    };
    return ramp(request.x, size[0]) * ramp(request.y, size[1]);
}

/// The chance that a path goes on. One that carries little light adds little noise when it stops.
float survival(const Color& throughput, int depth) {
    if (depth == 0) return 1;
    const float carried = throughput.maxCoeff();
    return std::min(carried * 2.0F, 1.0F);
}

}  // namespace

BatchIntegrator::Contact BatchIntegrator::contact_of(const Ray& ray, const Hit& hit) const {
    const Finish& finish = shot_.finishes[hit.object];
    Contact contact{ray, hit.object, finish, shot_.world.surface(ray, hit), {}};
    contact.color = finish.paint.at(contact.surface.label, contact.surface.position);
    // A smooth normal can face away from the ray at an outline, where no material is defined.
    Vec3& normal = contact.surface.normal;
    constexpr double least_cosine = 1e-3;
    if (const double cosine = -normal.dot(ray.direction); cosine < least_cosine) {
        normal = (normal - (least_cosine - cosine) * ray.direction).normalized();
    }
    return contact;
}

void BatchIntegrator::add_if_clear(const Ray& ray, const Color& light, std::uint32_t slot) {
    shadow_rays_.push_back(ray);
    pending_.push_back({light, slot});
}

void BatchIntegrator::resolve_pending(bool coherent) {
    shot_.world.occlude(shadow_rays_, blocked_, coherent);
    ray_count_ += shadow_rays_.size();
    for (std::size_t i = 0; i < pending_.size(); ++i)
        samples_[pending_[i].slot].light += pending_[i].light * static_cast<float>(1 - blocked_[i]);
    shadow_rays_.clear();
    pending_.clear();
}

template <class Kind>
void BatchIntegrator::scatter_from(const Kind& material, const Contact& contact, const Path& path, int depth) {
    const Ray& ray = contact.ray;
    const Surface& surface = contact.surface;
    const Sampler& sampler = requests_[path.slot].sampler;
    const Basis axes(surface.normal);
    const Incidence at{axes.to_local(-ray.direction), contact.color, ray.inside == contact.object};
    const Vertex vertex{surface.before, std::is_same_v<Kind, Glass> ? Vec3::Zero() : surface.normal};
    const auto start_for = [&](const Vec3& in) -> const Vec3& {
        return in.z() > 0 ? surface.before : surface.beyond;
    };

    if (!shot_.lighting.lights.empty()) {
        const Arrival arrival = shot_.lighting.sample(vertex, sampler.two(dimension(depth, for_light)));
        const Vec3 in = axes.to_local(arrival.direction);
        const Scattering scattering = material.evaluate(at, in);
        if (arrival.density > 0 && scattering.density > 0) {
            const double weight = arrival.density == infinity
                                      ? 1
                                      : mis_weight(arrival.density, scattering.density) / arrival.density;
            add_if_clear({start_for(in), arrival.direction, arrival.distance, ray.detail},
                         path.throughput * scattering.value * (arrival.radiance * static_cast<float>(weight)),
                         path.slot);
        }
    }

    const Bounce bounce = sample_material(material, at, sampler.two(dimension(depth, for_bounce)),
                                          [&] { return sampler.one(dimension(depth, for_choice)); });
    Path next{path.throughput * bounce.weight, path.slot, vertex, bounce.density, path.outer};
    if (!(next.throughput.maxCoeff() > 0)) return;
    if (const float chance = survival(next.throughput, depth); chance < 1) {
        if (sampler.one(dimension(depth, for_roulette)) >= chance) return;
        next.throughput *= 1 / chance;
    }
    int inside = ray.inside;
    if (bounce.in.z() < 0) {
        inside = at.inside ? path.outer : contact.object;
        next.outer = at.inside ? no_object : ray.inside;
    }
    const Vec3 direction = axes.to_world(bounce.in);
    // One step of Newton's method keeps the length from drifting over many bounces.
    next_rays_.push_back({start_for(bounce.in), direction * (1.5 - 0.5 * direction.squaredNorm()), infinity,
                          ray.detail, inside});
    next_paths_.push_back(next);
}

void BatchIntegrator::scatter(const Contact& contact, const Path& path, int depth) {
    std::visit([&](const auto& material) { scatter_from(material, contact, path, depth); },
               contact.finish.material);
}

/// A light and the sky are each sampled once. Light that objects throw onto the floor is left out.
void BatchIntegrator::catch_shadow(const Contact& contact, std::uint32_t slot) {
    const Surface& surface = contact.surface;
    const Sampler& sampler = requests_[slot].sampler;
    const auto add = [&](const Vec3& direction, double distance, const Color& light) {
        samples_[slot].unshadowed += luminance(light);
        add_if_clear({surface.before, direction, distance, contact.ray.detail}, light, slot);
    };
    if (shot_.lighting.sky.maxCoeff() > 0) {
        add(Basis(surface.normal).to_world(square_to_cosine(sampler.two(dimension(0, for_bounce)))), infinity,
            shot_.lighting.sky);
    }
    if (shot_.lighting.lights.empty()) return;
    const Arrival arrival =
        shot_.lighting.sample({surface.before, surface.normal}, sampler.two(dimension(0, for_light)));
    const double cosine = arrival.direction.dot(surface.normal);
    if (arrival.density > 0 && cosine > 0) {
        add(arrival.direction, arrival.distance,
            arrival.radiance *
                static_cast<float>(cosine / pi / (arrival.density == infinity ? 1 : arrival.density)));
    }
}

/// Every material is matt, every light shines from its centre, and the environment casts no shadow.
void BatchIntegrator::shade_preview(const Contact& contact, std::uint32_t slot) {
    const Surface& surface = contact.surface;
    Sample& sample = samples_[slot];
    sample.light += contact.color * shot_.lighting.ambient(surface.normal);
    sample.unshadowed = luminance(sample.light);
    const auto shine = [&](const auto& light) {
        if constexpr (requires { light.from_centre(surface.before); }) {
            const Arrival arrival = light.from_centre(surface.before);
            const double cosine = arrival.direction.dot(surface.normal);
            if (!(arrival.density > 0 && cosine > 0)) return;
            const Color lit = contact.color * arrival.radiance * static_cast<float>(cosine / pi);
            sample.unshadowed += luminance(lit);
            if (shot_.image.shadows) {
                add_if_clear({surface.before, arrival.direction, arrival.distance, contact.ray.detail}, lit,
                             slot);
            } else {
                sample.light += lit;
            }
        }
    };
    for (const Light& light : shot_.lighting.lights) std::visit(shine, light);
}

void BatchIntegrator::shade_occlusion(const Contact& contact, std::uint32_t slot) {
    const Vec3 direction =
        Basis(contact.surface.normal)
            .to_world(square_to_cosine(requests_[slot].sampler.two(dimension(0, for_bounce))));
    samples_[slot].unshadowed = 1;
    add_if_clear({contact.surface.before, direction, shot_.ao_distance, contact.ray.detail}, Color::Ones(),
                 slot);
}

FILIGREE_WIDE void BatchIntegrator::first_hits(bool unlit) {
    const Integrator integrator = shot_.image.integrator;
    for (std::uint32_t slot = 0; slot < rays_.size(); ++slot) {
        const Ray& ray = rays_[slot];
        const Hit& hit = hits_[slot];
        Sample& sample = samples_[slot] = {
            Color::Zero(), Color::Zero(), Eigen::Vector3f::Zero(), Color::Zero(), 0, 0, false};
        sample.covered = hit.object != no_object && !shot_.finishes[hit.object].shadow_only;
        if (!sample.covered && !shot_.image.hides_sky())
            sample.backdrop = integrator == Integrator::ao ? Color::Ones() : shot_.lighting.backdrop(ray);
        if (hit.object == no_object) continue;

        const Contact contact = contact_of(ray, hit);
        if (sample.covered) {
            sample.albedo = contact.color.min(1.0F);
            sample.normal = contact.surface.normal.cast<float>();
        } else {
            sample.catches = contact.finish.fades ? edge_fade(requests_[slot], shot_.image.size) : 1;
        }
        if (unlit) continue;
        if (integrator == Integrator::ao) {
            shade_occlusion(contact, slot);
        } else if (std::holds_alternative<Emissive>(contact.finish.material)) {
            sample.light = contact.color * contact.finish.glow;
        } else if (integrator == Integrator::preview) {
            shade_preview(contact, slot);
        } else if (sample.covered) {
            scatter(contact, {Color::Ones(), slot, {}, infinity, no_object}, 0);
        } else {
            catch_shadow(contact, slot);
        }
    }
}

FILIGREE_WIDE void BatchIntegrator::later_hits(int depth) {
    const Lighting& lighting = shot_.lighting;
    for (std::size_t i = 0; i < rays_.size(); ++i) {
        const Ray& ray = rays_[i];
        const Hit& hit = hits_[i];
        const Path& path = paths_[i];
        Color& light = samples_[path.slot].light;
        light += path.throughput * lighting.met(ray, hit.distance, path.from, path.density);
        if (hit.object == no_object) continue;
        const Finish& finish = shot_.finishes[hit.object];
        if (finish.glow == 0 && depth > shot_.image.bounces) continue;
        const Contact contact = contact_of(ray, hit);
        if (finish.glow == 0) {
            scatter(contact, path, depth);
            continue;
        }
        double sampled = 0;
        if (finish.light) {
            sampled = lighting.chance(*finish.light, path.from) *
                      std::get<GlowLight>(lighting.lights[*finish.light])
                          .density(contact.surface, ray.direction, hit.distance);
        }
        light += path.throughput * contact.color *
                 static_cast<float>(finish.glow * mis_weight(path.density, sampled));
    }
}

std::span<Sample> BatchIntegrator::trace(std::span<const SampleRequest> requests, bool unlit) {
    requests_ = requests;
    samples_.resize(requests.size());
    rays_.resize(requests.size());
    for (std::size_t i = 0; i < requests.size(); ++i)
        rays_[i] = shot_.camera.sample_ray(requests[i].x, requests[i].y, requests[i].sampler);
    for (int depth = 0; !rays_.empty(); ++depth) {
        shot_.world.intersect(rays_, hits_, depth == 0);
        ray_count_ += rays_.size();
        if (depth == 0) {
            first_hits(unlit);
        } else {
            later_hits(depth);
        }
        resolve_pending(depth == 0);
        std::swap(rays_, next_rays_);
        std::swap(paths_, next_paths_);
        next_rays_.clear();
        next_paths_.clear();
    }
    return samples_;
}

}  // namespace filigree
