// Runs in tiles, for C++17. The comment on isopeel_join in isopeel.h describes the rounds of a run.
// Licence: MIT OR Apache-2.0.

#ifndef ISOPEEL_TILES_HPP
#define ISOPEEL_TILES_HPP

#include "isopeel.hpp"

namespace isopeel {

/// A layout, a job, a summary or a saved tile, which any process with the same version can read.
using Bytes = std::vector<uint8_t>;

/// The faces that one tile owns, and the vertices that it owns or that they use.
class Piece : public detail::Owner<isopeel_piece, isopeel_piece_free> {
    template <class Number, size_t N> using Of = Array<isopeel_piece, Number, N>;

public:
    using Owner::Owner;

    /// How many of the vertices, from the first on, the piece owns.
    size_t owned_vertices() const {
        Context context;
        uint64_t count;
        context.throw_if_failed(isopeel_piece_owned_vertices(context.get(), get(), &count));
        return static_cast<size_t>(count);
    }

    Of<double, 3> vertices() const { return {isopeel_piece_vertices, share()}; }
    Of<double, 3> normals() const { return {isopeel_piece_normals, share()}; }
    Of<uint32_t, 3> faces() const { return {isopeel_piece_faces, share()}; }
    /// The id of the point that each vertex came from.
    Of<uint64_t, 1> ids() const { return {isopeel_piece_ids, share()}; }
    /// For each fused point, the id of the point that stands for it, and its own.
    Of<uint64_t, 2> fused() const { return {isopeel_piece_fused, share()}; }
    /// The index of each vertex in the whole mesh.
    Of<uint64_t, 1> numbers() const { return {isopeel_piece_numbers, share()}; }
};

/// The result of a tile's latest job. It never changes.
class Tile : public detail::Owner<isopeel_tile, isopeel_tile_free> {
public:
    using Owner::Owner;

    /// Carries out a job of ISOPEEL_STEP_MESH. `ids` has a number for each point that is alike in all tiles.
    static Tile mesh(Context &context, const Bytes &job, const Points &points, const uint64_t *ids) {
        return detail::make<Tile>(context, isopeel_tile_mesh, job.data(), job.size(), &points, ids);
    }
    /// Carries out a job of ISOPEEL_STEP_REVISE.
    [[nodiscard]] Tile revise(Context &context, const Bytes &job) const {
        return detail::make<Tile>(context, isopeel_tile_revise, get(), job.data(), job.size());
    }
    /// Carries out a job of ISOPEEL_STEP_FINISH.
    Piece finish(Context &context, const Bytes &job) const {
        return detail::make<Piece>(context, isopeel_tile_finish, get(), job.data(), job.size());
    }

    /// What Join::accept() takes.
    Bytes summary() const { return Array<isopeel_tile, uint8_t, 1>(isopeel_tile_summary, get()).to_vector(); }

    Bytes save(Context &context) const { return detail::fetch<uint8_t>(context, isopeel_tile_save, get()); }
    static Tile load(Context &context, const Bytes &saved) {
        return detail::make<Tile>(context, isopeel_tile_load, saved.data(), saved.size());
    }
};

/// A tile that has a job to do in this round.
struct Pending {
    uint32_t tile;
    isopeel_step step;
};

/// The coordinator of a run.
class Join : public detail::Owner<isopeel_join, isopeel_join_free> {
public:
    using Owner::Owner;

    /// Cuts space into `tiles` that share `sample` evenly: a few hundred random points for each.
    Join(Context &context, const Points &sample, uint32_t tiles, const Options &options = {})
        : Join(detail::make<Join>(context, isopeel_join_new, &sample, tiles, &options)) {}

    /// What locate() takes.
    Bytes layout(Context &context) const { return detail::fetch<uint8_t>(context, isopeel_join_layout, get()); }

    std::vector<Pending> pending() const {
        std::vector<Pending> all;
        for (auto [tile, step] : Array<isopeel_join, uint32_t, 2>(isopeel_join_pending, get()).to_vector()) {
            all.push_back({tile, static_cast<isopeel_step>(step)});
        }
        return all;
    }

    Bytes job(Context &context, uint32_t tile) const {
        return detail::fetch<uint8_t>(context, isopeel_join_job, get(), tile);
    }
    /// The other tiles whose points may be in the halo of `tile`.
    std::vector<uint32_t> neighbors(Context &context, uint32_t tile) const {
        return detail::fetch<uint32_t>(context, isopeel_join_neighbors, get(), tile);
    }
    /// Takes a pending tile's summary. The last one of a round starts the next round.
    void accept(Context &context, const Bytes &summary) {
        context.throw_if_failed(isopeel_join_accept(context.get(), get(), summary.data(), summary.size()));
    }
    /// Known once the last round has begun.
    Report report() const { return detail::report(isopeel_join_report, get()); }
};

/// The tile that owns each point.
inline std::vector<uint32_t> locate(Context &context, const Bytes &layout, const Points &points) {
    return detail::fetch<uint32_t>(context, isopeel_layout_locate, layout.data(), layout.size(), &points);
}

/// For each point, 1 if it is the tile's own or in the job's halo, else 0.
inline std::vector<uint8_t> wants(Context &context, const Bytes &job, const Points &points) {
    return detail::fetch<uint8_t>(context, isopeel_job_wants, job.data(), job.size(), &points);
}

} // namespace isopeel

#endif // ISOPEEL_TILES_HPP
