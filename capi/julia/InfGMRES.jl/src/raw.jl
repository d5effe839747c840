# Generated from infgmres.h by capi/generate.py. Do not edit.

"infgmres.h, declaration by declaration. Nothing here checks a size or keeps a handle alive."
module Raw

import Libdl

abstract type Problem end
abstract type Solver end
abstract type Solution end

"A `double *`: a real array, a complex array, or `C_NULL`."
const Doubles = Union{Array{Float64},Array{ComplexF64},Ptr{Cvoid}}

"The loaded library, set when the package starts."
const LIBRARY = Ref{Ptr{Cvoid}}(C_NULL)

entry(name::Symbol)::Ptr{Cvoid} = Libdl.dlsym(LIBRARY[], name)

const INFGMRES_COMPLEX = Cint(1)
const INFGMRES_CSC = Cint(2)
const INFGMRES_ONE_BASED = Cint(4)
const INFGMRES_SYMMETRIC = Cint(8)
const INFGMRES_HERMITIAN = Cint(16)
const INFGMRES_OK = Cint(0)
const INFGMRES_WARNING_RESIDUAL = Cint(1)
const INFGMRES_WARNING_MAX_STEPS = Cint(2)
const INFGMRES_WARNING_ROUNDING_FLOOR = Cint(3)
const INFGMRES_WARNING_MAX_MEMORY = Cint(4)
const INFGMRES_WARNING_SINGULAR_TARGET = Cint(5)
const INFGMRES_WARNING_COEFFICIENT = Cint(6)
const INFGMRES_WARNING_STOPPED = Cint(7)
const INFGMRES_WARNING_INNER_TOLERANCE = Cint(8)
const INFGMRES_ERROR_ARGUMENT = Cint(-1)
const INFGMRES_ERROR_EXPRESSION = Cint(-2)
const INFGMRES_ERROR_OPTION = Cint(-3)
const INFGMRES_ERROR_STATE = Cint(-4)
const INFGMRES_ERROR_COMPLEX_RESULT = Cint(-5)
const INFGMRES_ERROR_COEFFICIENT = Cint(-6)
const INFGMRES_ERROR_CALLBACK = Cint(-7)
const INFGMRES_ERROR_SINGULAR = Cint(-8)
const INFGMRES_ERROR_INNER_SOLVER = Cint(-9)
const INFGMRES_ERROR_OUT_OF_MEMORY = Cint(-10)
const INFGMRES_ERROR_FILE = Cint(-11)
const INFGMRES_ERROR_FORMAT = Cint(-12)
const INFGMRES_ERROR_LIMIT = Cint(-13)
const INFGMRES_ERROR_INTERNAL = Cint(-14)
const INFGMRES_INNER_NONE = Cint(0)
const INFGMRES_INNER_LU = Cint(1)
const INFGMRES_INNER_CHOLESKY = Cint(2)
const INFGMRES_INNER_BICGSTAB = Cint(3)
const INFGMRES_INNER_AMG = Cint(4)
const INFGMRES_INNER_CALLBACK = Cint(5)
const INFGMRES_INNER_IDENTITY = Cint(6)
const INFGMRES_STEP_ARNOLDI = Cint(1)
const INFGMRES_STEP_RESIDUAL = Cint(2)

function infgmres_problem_create(n::Integer, problem::Ref{Ptr{Problem}})
    return ccall(entry(:infgmres_problem_create), Cint, (Int64, Ref{Ptr{Problem}}), n, problem)
end

function infgmres_problem_create_distributed(n::Integer, first_row::Integer, global_n::Integer,
        sum::Ptr{Cvoid}, context::Ptr{Cvoid}, problem::Ref{Ptr{Problem}})
    return ccall(entry(:infgmres_problem_create_distributed), Cint, (Int64, Int64, Int64,
        Ptr{Cvoid}, Ptr{Cvoid}, Ref{Ptr{Problem}}), n, first_row, global_n, sum, context, problem)
end

function infgmres_problem_define_function(problem::Ptr{Problem}, name::AbstractString,
        callback::Ptr{Cvoid}, context::Ptr{Cvoid})
    return ccall(entry(:infgmres_problem_define_function), Cint, (Ptr{Problem}, Cstring, Ptr{Cvoid},
        Ptr{Cvoid}), problem, name, callback, context)
end

function infgmres_problem_add_term(problem::Ptr{Problem}, coefficient::AbstractString,
        offsets::Vector{Int64}, indices::Vector{Int64}, values::Doubles, flags::Integer)
    return ccall(entry(:infgmres_problem_add_term), Cint, (Ptr{Problem}, Cstring, Ptr{Int64},
        Ptr{Int64}, Ptr{Cdouble}, Cint), problem, coefficient, offsets, indices, values, flags)
end

function infgmres_problem_add_term_i32(problem::Ptr{Problem}, coefficient::AbstractString,
        offsets::Vector{Int32}, indices::Vector{Int32}, values::Doubles, flags::Integer)
    return ccall(entry(:infgmres_problem_add_term_i32), Cint, (Ptr{Problem}, Cstring, Ptr{Int32},
        Ptr{Int32}, Ptr{Cdouble}, Cint), problem, coefficient, offsets, indices, values, flags)
end

function infgmres_problem_add_operator(problem::Ptr{Problem}, coefficient::AbstractString,
        apply::Ptr{Cvoid}, context::Ptr{Cvoid}, flags::Integer)
    return ccall(entry(:infgmres_problem_add_operator), Cint, (Ptr{Problem}, Cstring, Ptr{Cvoid},
        Ptr{Cvoid}, Cint), problem, coefficient, apply, context, flags)
end

function infgmres_problem_set_rhs(problem::Ptr{Problem}, columns::Integer, b::Doubles,
        flags::Integer)
    return ccall(entry(:infgmres_problem_set_rhs), Cint, (Ptr{Problem}, Int64, Ptr{Cdouble}, Cint),
        problem, columns, b, flags)
end

function infgmres_problem_add_rhs_term(problem::Ptr{Problem}, coefficient::AbstractString,
        columns::Integer, b::Doubles, flags::Integer)
    return ccall(entry(:infgmres_problem_add_rhs_term), Cint, (Ptr{Problem}, Cstring, Int64,
        Ptr{Cdouble}, Cint), problem, coefficient, columns, b, flags)
end

function infgmres_problem_get_int(problem::Ptr{Problem}, name::AbstractString, value::Ref{Int64})
    return ccall(entry(:infgmres_problem_get_int), Cint, (Ptr{Problem}, Cstring, Ref{Int64}),
        problem, name, value)
end

function infgmres_problem_coefficients(problem::Ptr{Problem}, count::Integer, mu::Doubles,
        values::Doubles, flags::Integer)
    return ccall(entry(:infgmres_problem_coefficients), Cint, (Ptr{Problem}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Cint), problem, count, mu, values, flags)
end

function infgmres_problem_residual(problem::Ptr{Problem}, count::Integer, mu::Doubles, x::Doubles,
        residual::Doubles, flags::Integer)
    return ccall(entry(:infgmres_problem_residual), Cint, (Ptr{Problem}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Ptr{Cdouble}, Cint), problem, count, mu, x, residual, flags)
end

function infgmres_problem_destroy(problem::Ptr{Problem})
    return ccall(entry(:infgmres_problem_destroy), Cvoid, (Ptr{Problem},), problem)
end

function infgmres_solver_create(problem::Ptr{Problem}, solver::Ref{Ptr{Solver}})
    return ccall(entry(:infgmres_solver_create), Cint, (Ptr{Problem}, Ref{Ptr{Solver}}), problem,
        solver)
end

function infgmres_solver_set_int(solver::Ptr{Solver}, name::AbstractString, value::Integer)
    return ccall(entry(:infgmres_solver_set_int), Cint, (Ptr{Solver}, Cstring, Int64), solver, name,
        value)
end

function infgmres_solver_set_real(solver::Ptr{Solver}, name::AbstractString, value::Real)
    return ccall(entry(:infgmres_solver_set_real), Cint, (Ptr{Solver}, Cstring, Cdouble), solver,
        name, value)
end

function infgmres_solver_set_string(solver::Ptr{Solver}, name::AbstractString,
        value::AbstractString)
    return ccall(entry(:infgmres_solver_set_string), Cint, (Ptr{Solver}, Cstring, Cstring), solver,
        name, value)
end

function infgmres_solver_get_int(solver::Ptr{Solver}, name::AbstractString, value::Ref{Int64})
    return ccall(entry(:infgmres_solver_get_int), Cint, (Ptr{Solver}, Cstring, Ref{Int64}), solver,
        name, value)
end

function infgmres_solver_get_real(solver::Ptr{Solver}, name::AbstractString, value::Ref{Cdouble})
    return ccall(entry(:infgmres_solver_get_real), Cint, (Ptr{Solver}, Cstring, Ref{Cdouble}),
        solver, name, value)
end

function infgmres_solver_get_string(solver::Ptr{Solver}, name::AbstractString, value::Ref{Cstring})
    return ccall(entry(:infgmres_solver_get_string), Cint, (Ptr{Solver}, Cstring, Ref{Cstring}),
        solver, name, value)
end

function infgmres_solver_set_targets(solver::Ptr{Solver}, count::Integer, mu::Doubles,
        flags::Integer)
    return ccall(entry(:infgmres_solver_set_targets), Cint, (Ptr{Solver}, Int64, Ptr{Cdouble},
        Cint), solver, count, mu, flags)
end

function infgmres_solver_add_targets(solver::Ptr{Solver}, count::Integer, mu::Doubles,
        flags::Integer)
    return ccall(entry(:infgmres_solver_add_targets), Cint, (Ptr{Solver}, Int64, Ptr{Cdouble},
        Cint), solver, count, mu, flags)
end

function infgmres_solver_set_interval(solver::Ptr{Solver}, ends::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solver_set_interval), Cint, (Ptr{Solver}, Ptr{Cdouble}, Cint),
        solver, ends, flags)
end

function infgmres_solver_add_interval(solver::Ptr{Solver}, ends::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solver_add_interval), Cint, (Ptr{Solver}, Ptr{Cdouble}, Cint),
        solver, ends, flags)
end

function infgmres_solver_set_inner_callback(solver::Ptr{Solver}, solve::Ptr{Cvoid},
        context::Ptr{Cvoid})
    return ccall(entry(:infgmres_solver_set_inner_callback), Cint, (Ptr{Solver}, Ptr{Cvoid},
        Ptr{Cvoid}), solver, solve, context)
end

function infgmres_solver_set_progress_callback(solver::Ptr{Solver}, progress::Ptr{Cvoid},
        context::Ptr{Cvoid})
    return ccall(entry(:infgmres_solver_set_progress_callback), Cint, (Ptr{Solver}, Ptr{Cvoid},
        Ptr{Cvoid}), solver, progress, context)
end

function infgmres_solver_iterate(solver::Ptr{Solver}, steps::Integer)
    return ccall(entry(:infgmres_solver_iterate), Cint, (Ptr{Solver}, Int64), solver, steps)
end

function infgmres_solver_solve(solver::Ptr{Solver})
    return ccall(entry(:infgmres_solver_solve), Cint, (Ptr{Solver},), solver)
end

function infgmres_solver_solution(solver::Ptr{Solver}, solution::Ref{Ptr{Solution}})
    return ccall(entry(:infgmres_solver_solution), Cint, (Ptr{Solver}, Ref{Ptr{Solution}}), solver,
        solution)
end

function infgmres_solver_history(solver::Ptr{Solver}, name::AbstractString, capacity::Integer,
        values::Doubles, count::Ref{Int64})
    return ccall(entry(:infgmres_solver_history), Cint, (Ptr{Solver}, Cstring, Int64, Ptr{Cdouble},
        Ref{Int64}), solver, name, capacity, values, count)
end

function infgmres_solver_poles(solver::Ptr{Solver}, capacity::Integer, poles::Doubles,
        errors::Doubles, count::Ref{Int64})
    return ccall(entry(:infgmres_solver_poles), Cint, (Ptr{Solver}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Ref{Int64}), solver, capacity, poles, errors, count)
end

function infgmres_solver_convergence_factor(solver::Ptr{Solver}, outliers::Integer, count::Integer,
        mu::Doubles, factor::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solver_convergence_factor), Cint, (Ptr{Solver}, Int64, Int64,
        Ptr{Cdouble}, Ptr{Cdouble}, Cint), solver, outliers, count, mu, factor, flags)
end

function infgmres_solver_destroy(solver::Ptr{Solver})
    return ccall(entry(:infgmres_solver_destroy), Cvoid, (Ptr{Solver},), solver)
end

function infgmres_solution_evaluate(solution::Ptr{Solution}, count::Integer, mu::Doubles,
        x::Doubles, residual::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solution_evaluate), Cint, (Ptr{Solution}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Ptr{Cdouble}, Cint), solution, count, mu, x, residual, flags)
end

function infgmres_solution_derivative(solution::Ptr{Solution}, count::Integer, mu::Doubles,
        dx::Doubles, residual::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solution_derivative), Cint, (Ptr{Solution}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Ptr{Cdouble}, Cint), solution, count, mu, dx, residual, flags)
end

function infgmres_solution_norm(solution::Ptr{Solution}, count::Integer, mu::Doubles, norm::Doubles,
        residual::Doubles, flags::Integer)
    return ccall(entry(:infgmres_solution_norm), Cint, (Ptr{Solution}, Int64, Ptr{Cdouble},
        Ptr{Cdouble}, Ptr{Cdouble}, Cint), solution, count, mu, norm, residual, flags)
end

function infgmres_solution_project(solution::Ptr{Solution}, count::Integer, c::Doubles,
        flags::Integer, outputs::Ref{Ptr{Solution}})
    return ccall(entry(:infgmres_solution_project), Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Cint,
        Ref{Ptr{Solution}}), solution, count, c, flags, outputs)
end

function infgmres_solution_select(solution::Ptr{Solution}, count::Integer, rows::Vector{Int64},
        flags::Integer, outputs::Ref{Ptr{Solution}})
    return ccall(entry(:infgmres_solution_select), Cint, (Ptr{Solution}, Int64, Ptr{Int64}, Cint,
        Ref{Ptr{Solution}}), solution, count, rows, flags, outputs)
end

function infgmres_solution_get_int(solution::Ptr{Solution}, name::AbstractString, value::Ref{Int64})
    return ccall(entry(:infgmres_solution_get_int), Cint, (Ptr{Solution}, Cstring, Ref{Int64}),
        solution, name, value)
end

function infgmres_solution_get_real(solution::Ptr{Solution}, name::AbstractString,
        value::Ref{Cdouble})
    return ccall(entry(:infgmres_solution_get_real), Cint, (Ptr{Solution}, Cstring, Ref{Cdouble}),
        solution, name, value)
end

function infgmres_solution_save(solution::Ptr{Solution}, path::AbstractString)
    return ccall(entry(:infgmres_solution_save), Cint, (Ptr{Solution}, Cstring), solution, path)
end

function infgmres_solution_load(path::AbstractString, solution::Ref{Ptr{Solution}})
    return ccall(entry(:infgmres_solution_load), Cint, (Cstring, Ref{Ptr{Solution}}), path,
        solution)
end

function infgmres_solution_load_with_functions(path::AbstractString, functions::Ptr{Problem},
        solution::Ref{Ptr{Solution}})
    return ccall(entry(:infgmres_solution_load_with_functions), Cint, (Cstring, Ptr{Problem},
        Ref{Ptr{Solution}}), path, functions, solution)
end

function infgmres_solution_destroy(solution::Ptr{Solution})
    return ccall(entry(:infgmres_solution_destroy), Cvoid, (Ptr{Solution},), solution)
end

function infgmres_last_error()
    return ccall(entry(:infgmres_last_error), Cstring, ())
end

function infgmres_status_name(status::Integer)
    return ccall(entry(:infgmres_status_name), Cstring, (Cint,), status)
end

function infgmres_version()
    return ccall(entry(:infgmres_version), Cstring, ())
end

function infgmres_option_count()
    return ccall(entry(:infgmres_option_count), Int64, ())
end

function infgmres_option_describe(index::Integer, name::Ref{Cstring}, kind::Ref{Cstring},
        initial::Ref{Cstring}, help::Ref{Cstring})
    return ccall(entry(:infgmres_option_describe), Cint, (Int64, Ref{Cstring}, Ref{Cstring},
        Ref{Cstring}, Ref{Cstring}), index, name, kind, initial, help)
end

end
