# Modes, and the reduced matrices that they come from.

function mode_values(handle::Ptr{Raw.Modes}, name::Symbol)::Vector{Float64}
    count = Ref{Int64}(0)
    call(Raw.infgmres_modes_values, handle, name, 0, C_NULL, count)
    values = zeros(Float64, count[])
    call(Raw.infgmres_modes_values, handle, name, length(values), values, count)
    return values
end

"""
    modes(solution; tolerance, shapes = true)

The poles in and near the band, by rising frequency, as the vectors `pole`, `frequency`,
`damping_ratio`, `q`, `residual` and `share`. `shapes` has a column for each, or is `nothing`.
`tolerance` bounds the residuals.
"""
function modes(solution::Solution; tolerance::Real = 0, shapes::Bool = true)::NamedTuple
    handle = Ref{Ptr{Raw.Modes}}(C_NULL)
    try
        call(Raw.infgmres_solution_modes, solution, tolerance, handle)
        found = handle[]
        pole = complex.(mode_values(found, :pole), mode_values(found, :pole_imag))
        vectors = shapes ? zeros(ComplexF64, solution[:rows], length(pole)) : nothing
        shapes && call(Raw.infgmres_modes_shapes, found, 0, length(pole), vectors)
        return (pole = pole, frequency = mode_values(found, :frequency),
            damping_ratio = mode_values(found, :damping_ratio), q = mode_values(found, :q),
            residual = mode_values(found, :residual), share = mode_values(found, :share),
            shapes = vectors)
    finally
        Raw.infgmres_modes_destroy(handle[])
    end
end

"""
    reduced(solution, mu = nothing) -> (matrices, loads, basis, ends)

The reduced model that serves `mu`, or else the most targets, those from `ends[1]` to `ends[2]`.
With `f, g = coefficients(solution, mu)`, `x` is
`basis * (sum(f .* matrices) \\\\ sum(g .* loads))`.
"""
function reduced(solution::Solution, mu::Union{Number,Nothing} = nothing)::NamedTuple
    point = mu === nothing ? C_NULL : dense(ComplexF64, mu)
    rank = Ref{Int64}(0)
    # The second call gives the same warning.
    call(solution) do raw
        min(Raw.infgmres_solution_reduced(raw, point, rank, C_NULL, C_NULL, C_NULL, C_NULL,
            Raw.INFGMRES_COMPLEX), Raw.INFGMRES_OK)
    end
    ends = zeros(ComplexF64, 2)
    matrices = zeros(ComplexF64, rank[], rank[], solution[:terms])
    loads = zeros(ComplexF64, rank[], solution[:columns], solution[:rhs_terms])
    basis = zeros(ComplexF64, solution[:rows], rank[])
    call(Raw.infgmres_solution_reduced, solution, point, rank, ends, matrices, loads, basis,
        Raw.INFGMRES_COMPLEX)
    return (matrices = [matrices[:, :, k] for k in axes(matrices, 3)],
        loads = [loads[:, :, i] for i in axes(loads, 3)], basis = basis, ends = ends)
end

"`(terms, rhs_terms)`: the coefficients of `A` and of `b` at `mu`."
function coefficients(solution::Solution, mu::Points)::NamedTuple
    points = dense(mu)
    terms = zeros(ComplexF64, solution[:terms], size(mu)...)
    rhs_terms = zeros(ComplexF64, solution[:rhs_terms], size(mu)...)
    call(Raw.infgmres_solution_coefficients, solution, length(points), points, terms, rhs_terms,
        flags_of(points))
    return (terms = terms, rhs_terms = rhs_terms)
end
