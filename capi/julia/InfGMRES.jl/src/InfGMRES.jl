"""
Solves `A(mu) x = b` for many `mu`. Start with [`InfGMRES.solve`](@ref).

No name is exported, since most are common ones.
"""
module InfGMRES

import Libdl
import LinearAlgebra
using LinearAlgebra: UniformScaling
using SparseArrays: SparseMatrixCSC, sparse

include("raw.jl")
include("library.jl")
include("callbacks.jl")
include("handles.jl")
include("arrays.jl")
include("definitions.jl")
include("problem.jl")
include("black_box.jl")
include("solver.jl")
include("solution.jl")
include("design.jl")
include("modes.jl")

"""
    solve(matrices, coefficients, b, mus; interval, outputs, define, options...) -> Solution

Solves `sum(f_k(mu) * matrices[k]) x = b` at `mus`, where `f_k` is `coefficients[k]`: an
expression, a function of `mu` or a [`Table`](@ref). Call the result with any `mu`.

With `interval = (from, to)` the tolerances hold on that whole segment, and `mus` may be left out.
`define = (eta = 0.02,)` names numbers, functions and tables for the expressions.
`outputs = c` declares the outputs `transpose(c) * x`.
`b` may be a function of `mu`.
The options are those of [`Solver`](@ref).
"""
function solve(matrices::Union{Tuple,AbstractVector}, coefficients::Union{Tuple,AbstractVector},
        b::Load, mus::Points = Float64[]; settings...)::Solution
    return sweep(matrices, coefficients, nothing, b, mus; settings...)
end

"""
    solve(a::Function, b, mus; interval, outputs, options...) -> Solution

The same for a black box: `a(mu)` returns the whole matrix.
"""
function solve(a::Function, b::Load, mus::Points = Float64[]; settings...)::Solution
    return sweep((), (), a, b, mus; settings...)
end

function sweep(matrices::Any, coefficients::Any, a::Union{Function,Nothing}, b::Load, mus::Points;
        interval::Any = nothing, outputs::Any = nothing, define::Any = (;), options...)::Solution
    if length(matrices) != length(coefficients)
        throw(DimensionMismatch("each matrix needs one coefficient"))
    end
    some_b = b isa Function ? b(first_target(mus, interval)) : b
    problem = Problem(size(some_b, 1))
    solver = try
        for (name, meaning) in pairs(define)
            define!(problem, name, meaning)
        end
        for (coefficient, matrix) in zip(coefficients, matrices)
            add_term!(problem, coefficient, matrix)
        end
        if b isa Function
            set_black_box!(problem; a, b, columns = size(some_b, 2))
        else
            a === nothing || set_black_box!(problem; a)
            set_rhs!(problem, b)
        end
        Solver(problem; options...)
    finally
        close(problem)
    end
    try
        outputs === nothing || set_outputs!(solver, outputs)
        isempty(mus) || set_targets!(solver, mus)
        interval === nothing || add_interval!(solver, interval...)
        solve!(solver)
        return Solution(solver)
    finally
        close(solver)
    end
end

end
