"""
Solves `A(mu) x = b` for many `mu`. Start with [`InfGMRES.solve`](@ref).

No name is exported, since most are common ones.
"""
module InfGMRES

import Libdl
import LinearAlgebra
import Serialization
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
include("display.jl")
include("serialization.jl")

"""
    solve([K => "1", M => "-mu^2"], b, mus; interval, outputs, output_rows, define, options...)
    solve(matrices, coefficients, b, mus; ...)
    solve(a, b, mus; ...)

Solves `sum(f_k(mu) * matrices[k]) x = b` at `mus`, and returns a [`Solution`](@ref) to call with
any `mu`. A coefficient `f_k` is an expression, a number, a function of `mu` or a [`Table`](@ref).
The third form is for a black box: `a(mu)` returns the whole matrix. `b` may be a function of `mu`.
Any callable object serves as a function.

With `interval = (from, to)` the tolerances hold on that whole segment, and `mus` may be left out.
`define = (eta = 0.02,)` names numbers, functions and tables for the expressions.
`outputs = c` declares the outputs `transpose(c) * x`, and `output_rows = [3, 7]` rows of `x`.
The options are those of [`Solver`](@ref).
"""
function solve(terms::List, arguments::Any...; settings...)::Solution
    if !isempty(terms) && all(term -> term isa Pair, terms)
        return sweep(terms, nothing, arguments...; settings...)
    elseif length(arguments) < 2 || !(first(arguments) isa List)
        throw(ArgumentError("solve takes pairs such as K => \"1\", or matrices and coefficients"))
    end
    coefficients, rest... = arguments
    if length(terms) != length(coefficients)
        throw(DimensionMismatch("each matrix needs one coefficient"))
    end
    return sweep(zip(terms, coefficients), nothing, rest...; settings...)
end

solve(term::Pair, arguments::Any...; settings...) = solve((term,), arguments...; settings...)

function solve(a::Any, arguments::Any...; settings...)::Solution
    require_callable("a list of terms", a)
    return sweep((), a, arguments...; settings...)
end

function sweep(terms::Any, a::Any, b::Any, mus::Points = Float64[]; interval::Any = nothing,
        outputs::Any = nothing, output_rows::Any = nothing, define::Any = (;), options...)::Solution
    if outputs !== nothing && output_rows !== nothing
        throw(ArgumentError("give outputs or output_rows, not both"))
    end
    b_varies = !(b isa AbstractVecOrMat)
    b_varies && require_callable("a vector or matrix b", b)
    some_b = b_varies ? b(first_target(mus, interval)) : b
    problem = Problem(size(some_b, 1))
    solver = try
        for (name, meaning) in pairs(define)
            define!(problem, name, meaning)
        end
        for (matrix, coefficient) in terms
            add_term!(problem, matrix => coefficient)
        end
        if b_varies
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
        output_rows === nothing || set_output_rows!(solver, output_rows)
        isempty(mus) || set_targets!(solver, mus)
        interval === nothing || add_interval!(solver, interval...)
        solve!(solver)
        return Solution(solver)
    finally
        close(solver)
    end
end

end
