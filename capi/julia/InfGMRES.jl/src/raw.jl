# Generated from infgmres.h by capi/generate.py. Do not edit.

"infgmres.h, declaration by declaration. Nothing here checks a size or keeps a handle alive."
module Raw

import Libdl

abstract type Problem end
abstract type Solver end
abstract type Solution end
abstract type Family end
abstract type Modes end
abstract type Quadratic end
abstract type StateSpace end

"A `double *`: a real array, a complex array, or `C_NULL`."
const Doubles = Union{Array{Float64},Array{ComplexF64},Ptr{Cvoid}}

"The loaded library, set when the package starts."
const LIBRARY = Ref{Ptr{Cvoid}}(C_NULL)

entry(name::Symbol)::Ptr{Cvoid} = Libdl.dlsym(LIBRARY[], name)

const INFGMRES_COMPLEX = Cint(1)
const INFGMRES_CSC = Cint(2)
const INFGMRES_ONE_BASED = Cint(4)
const INFGMRES_REAL_MU = Cint(32)
const INFGMRES_SYMMETRIC = Cint(8)
const INFGMRES_HERMITIAN = Cint(16)
const INFGMRES_HOLD_ENDS = Cint(64)
const INFGMRES_OK = Cint(0)
const INFGMRES_WARNING_RESIDUAL = Cint(1)
const INFGMRES_WARNING_MAX_STEPS = Cint(2)
const INFGMRES_WARNING_ROUNDING_FLOOR = Cint(3)
const INFGMRES_WARNING_MAX_MEMORY = Cint(4)
const INFGMRES_WARNING_SINGULAR_TARGET = Cint(5)
const INFGMRES_WARNING_COEFFICIENT = Cint(6)
const INFGMRES_WARNING_STOPPED = Cint(7)
const INFGMRES_WARNING_INNER_TOLERANCE = Cint(8)
const INFGMRES_WARNING_ACCURACY = Cint(9)
const INFGMRES_WARNING_MISFIT = Cint(10)
const INFGMRES_WARNING_WIDE_RANGE = Cint(11)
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
const INFGMRES_ERROR_PARAMETER = Cint(-15)
const INFGMRES_ERROR_OUT_OF_RANGE = Cint(-16)
const INFGMRES_INNER_NONE = Cint(0)
const INFGMRES_INNER_LU = Cint(1)
const INFGMRES_INNER_CHOLESKY = Cint(2)
const INFGMRES_INNER_BICGSTAB = Cint(3)
const INFGMRES_INNER_AMG = Cint(4)
const INFGMRES_INNER_CALLBACK = Cint(5)
const INFGMRES_INNER_IDENTITY = Cint(6)
const INFGMRES_INNER_LDLT = Cint(7)
const INFGMRES_STEP_ARNOLDI = Cint(1)
const INFGMRES_STEP_RESIDUAL = Cint(2)
const INFGMRES_STEP_CHECK = Cint(3)
const INFGMRES_STEP_DIRECT = Cint(4)

function infgmres_problem_create(n::Integer, problem::Ref{Ptr{Problem}})
    address = entry(:infgmres_problem_create)
    held = (Base.cconvert(Int64, n), Base.cconvert(Ref{Ptr{Problem}}, problem))
    GC.@preserve held begin
        c_n = Base.unsafe_convert(Int64, held[1])
        c_problem = Base.unsafe_convert(Ref{Ptr{Problem}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Int64, Ptr{Ptr{Problem}}), c_n, c_problem)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_create_distributed(n::Integer, first_row::Integer, global_n::Integer,
            sum::Ptr{Cvoid}, context::Ptr{Cvoid}, problem::Ref{Ptr{Problem}})
    address = entry(:infgmres_problem_create_distributed)
    held = (Base.cconvert(Int64, n), Base.cconvert(Int64, first_row), Base.cconvert(Int64,
            global_n), Base.cconvert(Ptr{Cvoid}, sum), Base.cconvert(Ptr{Cvoid}, context),
            Base.cconvert(Ref{Ptr{Problem}}, problem))
    GC.@preserve held begin
        c_n = Base.unsafe_convert(Int64, held[1])
        c_first_row = Base.unsafe_convert(Int64, held[2])
        c_global_n = Base.unsafe_convert(Int64, held[3])
        c_sum = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[5])
        c_problem = Base.unsafe_convert(Ref{Ptr{Problem}}, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Int64, Int64, Int64, Ptr{Cvoid}, Ptr{Cvoid},
            Ptr{Ptr{Problem}}), c_n, c_first_row, c_global_n, c_sum, c_context, c_problem)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_define_function(problem::Ptr{Problem}, name::AbstractString,
            callback::Ptr{Cvoid}, context::Ptr{Cvoid})
    address = entry(:infgmres_problem_define_function)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, name),
            Base.cconvert(Ptr{Cvoid}, callback), Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_callback = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Cvoid}, Ptr{Cvoid}), c_problem,
            c_name, c_callback, c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_define_value_function(problem::Ptr{Problem}, name::AbstractString,
            callback::Ptr{Cvoid}, context::Ptr{Cvoid})
    address = entry(:infgmres_problem_define_value_function)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, name),
            Base.cconvert(Ptr{Cvoid}, callback), Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_callback = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Cvoid}, Ptr{Cvoid}), c_problem,
            c_name, c_callback, c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_define_constant(problem::Ptr{Problem}, name::AbstractString,
            value::Doubles, flags::Integer)
    address = entry(:infgmres_problem_define_constant)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, name),
            Base.cconvert(Ptr{Cdouble}, value), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_value = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Cdouble}, Cint), c_problem,
            c_name, c_value, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_define_table(problem::Ptr{Problem}, name::AbstractString, count::Integer,
            points::Doubles, values::Doubles, interpolation::AbstractString, flags::Integer)
    address = entry(:infgmres_problem_define_table)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, name), Base.cconvert(Int64,
            count), Base.cconvert(Ptr{Cdouble}, points), Base.cconvert(Ptr{Cdouble}, values),
            Base.cconvert(Cstring, interpolation), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_points = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_interpolation = Base.unsafe_convert(Cstring, held[6])
        c_flags = Base.unsafe_convert(Cint, held[7])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Cstring, Cint), c_problem, c_name, c_count, c_points, c_values, c_interpolation,
            c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_add_term(problem::Ptr{Problem}, coefficient::AbstractString,
            offsets::Vector{Int64}, indices::Vector{Int64}, values::Doubles, flags::Integer)
    address = entry(:infgmres_problem_add_term)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, coefficient),
            Base.cconvert(Ptr{Int64}, offsets), Base.cconvert(Ptr{Int64}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_coefficient = Base.unsafe_convert(Cstring, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble},
            Cint), c_problem, c_coefficient, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_add_term_i32(problem::Ptr{Problem}, coefficient::AbstractString,
            offsets::Vector{Int32}, indices::Vector{Int32}, values::Doubles, flags::Integer)
    address = entry(:infgmres_problem_add_term_i32)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, coefficient),
            Base.cconvert(Ptr{Int32}, offsets), Base.cconvert(Ptr{Int32}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_coefficient = Base.unsafe_convert(Cstring, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int32}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int32}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Int32}, Ptr{Int32}, Ptr{Cdouble},
            Cint), c_problem, c_coefficient, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_add_operator(problem::Ptr{Problem}, coefficient::AbstractString,
            apply::Ptr{Cvoid}, context::Ptr{Cvoid}, flags::Integer)
    address = entry(:infgmres_problem_add_operator)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, coefficient),
            Base.cconvert(Ptr{Cvoid}, apply), Base.cconvert(Ptr{Cvoid}, context),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_coefficient = Base.unsafe_convert(Cstring, held[2])
        c_apply = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        c_flags = Base.unsafe_convert(Cint, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Ptr{Cvoid}, Ptr{Cvoid}, Cint),
            c_problem, c_coefficient, c_apply, c_context, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_set_operator_transpose(problem::Ptr{Problem}, term::Integer,
            apply::Ptr{Cvoid}, context::Ptr{Cvoid})
    address = entry(:infgmres_problem_set_operator_transpose)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, term),
            Base.cconvert(Ptr{Cvoid}, apply), Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_term = Base.unsafe_convert(Int64, held[2])
        c_apply = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Cvoid}, Ptr{Cvoid}), c_problem,
            c_term, c_apply, c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_set_rhs(problem::Ptr{Problem}, columns::Integer, b::Doubles,
            flags::Integer)
    address = entry(:infgmres_problem_set_rhs)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, columns),
            Base.cconvert(Ptr{Cdouble}, b), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_columns = Base.unsafe_convert(Int64, held[2])
        c_b = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Cdouble}, Cint), c_problem,
            c_columns, c_b, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_add_rhs_term(problem::Ptr{Problem}, coefficient::AbstractString,
            columns::Integer, b::Doubles, flags::Integer)
    address = entry(:infgmres_problem_add_rhs_term)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, coefficient),
            Base.cconvert(Int64, columns), Base.cconvert(Ptr{Cdouble}, b), Base.cconvert(Cint,
            flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_coefficient = Base.unsafe_convert(Cstring, held[2])
        c_columns = Base.unsafe_convert(Int64, held[3])
        c_b = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_flags = Base.unsafe_convert(Cint, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Int64, Ptr{Cdouble}, Cint), c_problem,
            c_coefficient, c_columns, c_b, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_set_sparse_rhs(problem::Ptr{Problem}, columns::Integer,
            offsets::Vector{Int64}, indices::Vector{Int64}, values::Doubles, flags::Integer)
    address = entry(:infgmres_problem_set_sparse_rhs)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, columns),
            Base.cconvert(Ptr{Int64}, offsets), Base.cconvert(Ptr{Int64}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_columns = Base.unsafe_convert(Int64, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble},
            Cint), c_problem, c_columns, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_add_sparse_rhs_term(problem::Ptr{Problem}, coefficient::AbstractString,
            columns::Integer, offsets::Vector{Int64}, indices::Vector{Int64}, values::Doubles,
            flags::Integer)
    address = entry(:infgmres_problem_add_sparse_rhs_term)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Cstring, coefficient),
            Base.cconvert(Int64, columns), Base.cconvert(Ptr{Int64}, offsets),
            Base.cconvert(Ptr{Int64}, indices), Base.cconvert(Ptr{Cdouble}, values),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_coefficient = Base.unsafe_convert(Cstring, held[2])
        c_columns = Base.unsafe_convert(Int64, held[3])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[4])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[5])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[6])
        c_flags = Base.unsafe_convert(Cint, held[7])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Cstring, Int64, Ptr{Int64}, Ptr{Int64},
            Ptr{Cdouble}, Cint), c_problem, c_coefficient, c_columns, c_offsets, c_indices,
            c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_set_black_box(problem::Ptr{Problem}, columns::Integer,
            assemble::Ptr{Cvoid}, context::Ptr{Cvoid})
    address = entry(:infgmres_problem_set_black_box)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, columns),
            Base.cconvert(Ptr{Cvoid}, assemble), Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_columns = Base.unsafe_convert(Int64, held[2])
        c_assemble = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Cvoid}, Ptr{Cvoid}), c_problem,
            c_columns, c_assemble, c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_get_int(problem::Ptr{Problem}, name::AbstractString, value::Ref{Int64})
    return ccall(entry(:infgmres_problem_get_int), Cint, (Ptr{Problem}, Cstring, Ref{Int64}),
            problem, name, value)
end

function infgmres_problem_coefficients(problem::Ptr{Problem}, count::Integer, mu::Doubles,
            values::Doubles, flags::Integer)
    address = entry(:infgmres_problem_coefficients)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, values),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_flags = Base.unsafe_convert(Cint, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Cdouble}, Ptr{Cdouble}, Cint),
            c_problem, c_count, c_mu, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_residual(problem::Ptr{Problem}, count::Integer, mu::Doubles, x::Doubles,
            residual::Doubles, flags::Integer)
    address = entry(:infgmres_problem_residual)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, x),
            Base.cconvert(Ptr{Cdouble}, residual), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_x = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_residual = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_problem, c_count, c_mu, c_x, c_residual, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_problem_destroy(problem::Ptr{Problem})
    return ccall(entry(:infgmres_problem_destroy), Cvoid, (Ptr{Problem},), problem)
end

function infgmres_solver_create(problem::Ptr{Problem}, solver::Ref{Ptr{Solver}})
    address = entry(:infgmres_solver_create)
    held = (Base.cconvert(Ptr{Problem}, problem), Base.cconvert(Ref{Ptr{Solver}}, solver))
    GC.@preserve held begin
        c_problem = Base.unsafe_convert(Ptr{Problem}, held[1])
        c_solver = Base.unsafe_convert(Ref{Ptr{Solver}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Problem}, Ptr{Ptr{Solver}}), c_problem, c_solver)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_int(solver::Ptr{Solver}, name::AbstractString, value::Integer)
    address = entry(:infgmres_solver_set_int)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, name), Base.cconvert(Int64,
            value))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_value = Base.unsafe_convert(Int64, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring, Int64), c_solver, c_name, c_value)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_real(solver::Ptr{Solver}, name::AbstractString, value::Real)
    address = entry(:infgmres_solver_set_real)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, name), Base.cconvert(Cdouble,
            value))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_value = Base.unsafe_convert(Cdouble, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring, Cdouble), c_solver, c_name, c_value)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_string(solver::Ptr{Solver}, name::AbstractString,
            value::AbstractString)
    address = entry(:infgmres_solver_set_string)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, name), Base.cconvert(Cstring,
            value))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_value = Base.unsafe_convert(Cstring, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring, Cstring), c_solver, c_name, c_value)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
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
    address = entry(:infgmres_solver_set_targets)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Cdouble}, Cint), c_solver, c_count,
            c_mu, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_add_targets(solver::Ptr{Solver}, count::Integer, mu::Doubles,
            flags::Integer)
    address = entry(:infgmres_solver_add_targets)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Cdouble}, Cint), c_solver, c_count,
            c_mu, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_interval(solver::Ptr{Solver}, ends::Doubles, flags::Integer)
    address = entry(:infgmres_solver_set_interval)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cdouble}, ends),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_ends = Base.unsafe_convert(Ptr{Cdouble}, held[2])
        c_flags = Base.unsafe_convert(Cint, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cdouble}, Cint), c_solver, c_ends, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_add_interval(solver::Ptr{Solver}, ends::Doubles, flags::Integer)
    address = entry(:infgmres_solver_add_interval)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cdouble}, ends),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_ends = Base.unsafe_convert(Ptr{Cdouble}, held[2])
        c_flags = Base.unsafe_convert(Cint, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cdouble}, Cint), c_solver, c_ends, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_outputs(solver::Ptr{Solver}, count::Integer, c::Doubles,
            flags::Integer)
    address = entry(:infgmres_solver_set_outputs)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, c), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_c = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Cdouble}, Cint), c_solver, c_count,
            c_c, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_sparse_outputs(solver::Ptr{Solver}, count::Integer,
            offsets::Vector{Int64}, indices::Vector{Int64}, values::Doubles, flags::Integer)
    address = entry(:infgmres_solver_set_sparse_outputs)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Int64}, offsets), Base.cconvert(Ptr{Int64}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble},
            Cint), c_solver, c_count, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_output_label(solver::Ptr{Solver}, output::Integer,
            label::AbstractString)
    address = entry(:infgmres_solver_set_output_label)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, output), Base.cconvert(Cstring,
            label))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_output = Base.unsafe_convert(Int64, held[2])
        c_label = Base.unsafe_convert(Cstring, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Cstring), c_solver, c_output, c_label)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_define_constant(solver::Ptr{Solver}, name::AbstractString, value::Doubles,
            flags::Integer)
    address = entry(:infgmres_solver_define_constant)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, name),
            Base.cconvert(Ptr{Cdouble}, value), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_value = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring, Ptr{Cdouble}, Cint), c_solver, c_name,
            c_value, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_replace_term(solver::Ptr{Solver}, term::Integer, offsets::Vector{Int64},
            indices::Vector{Int64}, values::Doubles, flags::Integer)
    address = entry(:infgmres_solver_replace_term)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, term),
            Base.cconvert(Ptr{Int64}, offsets), Base.cconvert(Ptr{Int64}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_term = Base.unsafe_convert(Int64, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble},
            Cint), c_solver, c_term, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_replace_term_i32(solver::Ptr{Solver}, term::Integer,
            offsets::Vector{Int32}, indices::Vector{Int32}, values::Doubles, flags::Integer)
    address = entry(:infgmres_solver_replace_term_i32)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, term),
            Base.cconvert(Ptr{Int32}, offsets), Base.cconvert(Ptr{Int32}, indices),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_term = Base.unsafe_convert(Int64, held[2])
        c_offsets = Base.unsafe_convert(Ptr{Int32}, held[3])
        c_indices = Base.unsafe_convert(Ptr{Int32}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Int32}, Ptr{Int32}, Ptr{Cdouble},
            Cint), c_solver, c_term, c_offsets, c_indices, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_inner_callback(solver::Ptr{Solver}, solve::Ptr{Cvoid},
            context::Ptr{Cvoid})
    address = entry(:infgmres_solver_set_inner_callback)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cvoid}, solve),
            Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_solve = Base.unsafe_convert(Ptr{Cvoid}, held[2])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cvoid}, Ptr{Cvoid}), c_solver, c_solve,
            c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_block_callback(solver::Ptr{Solver}, solve::Ptr{Cvoid},
            context::Ptr{Cvoid})
    address = entry(:infgmres_solver_set_block_callback)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cvoid}, solve),
            Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_solve = Base.unsafe_convert(Ptr{Cvoid}, held[2])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cvoid}, Ptr{Cvoid}), c_solver, c_solve,
            c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_transposed_inner_callback(solver::Ptr{Solver}, solve::Ptr{Cvoid},
            context::Ptr{Cvoid})
    address = entry(:infgmres_solver_set_transposed_inner_callback)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cvoid}, solve),
            Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_solve = Base.unsafe_convert(Ptr{Cvoid}, held[2])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cvoid}, Ptr{Cvoid}), c_solver, c_solve,
            c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_progress_callback(solver::Ptr{Solver}, progress::Ptr{Cvoid},
            context::Ptr{Cvoid})
    address = entry(:infgmres_solver_set_progress_callback)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ptr{Cvoid}, progress),
            Base.cconvert(Ptr{Cvoid}, context))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_progress = Base.unsafe_convert(Ptr{Cvoid}, held[2])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Cvoid}, Ptr{Cvoid}), c_solver, c_progress,
            c_context)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_set_checkpoint(solver::Ptr{Solver}, path::AbstractString)
    address = entry(:infgmres_solver_set_checkpoint)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, path))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_path = Base.unsafe_convert(Cstring, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring), c_solver, c_path)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_iterate(solver::Ptr{Solver}, steps::Integer)
    address = entry(:infgmres_solver_iterate)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, steps))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_steps = Base.unsafe_convert(Int64, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64), c_solver, c_steps)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_solve(solver::Ptr{Solver})
    address = entry(:infgmres_solver_solve)
    held = (Base.cconvert(Ptr{Solver}, solver),)
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver},), c_solver)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_solution(solver::Ptr{Solver}, solution::Ref{Ptr{Solution}})
    address = entry(:infgmres_solver_solution)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Ref{Ptr{Solution}}, solution))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_solution = Base.unsafe_convert(Ref{Ptr{Solution}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Ptr{Ptr{Solution}}), c_solver, c_solution)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_history(solver::Ptr{Solver}, name::AbstractString, capacity::Integer,
            values::Doubles, count::Ref{Int64})
    address = entry(:infgmres_solver_history)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Cstring, name), Base.cconvert(Int64,
            capacity), Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Ref{Int64}, count))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_capacity = Base.unsafe_convert(Int64, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_count = Base.unsafe_convert(Ref{Int64}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Cstring, Int64, Ptr{Cdouble}, Ptr{Int64}),
            c_solver, c_name, c_capacity, c_values, c_count)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_poles(solver::Ptr{Solver}, capacity::Integer, poles::Doubles,
            errors::Doubles, count::Ref{Int64})
    address = entry(:infgmres_solver_poles)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, capacity),
            Base.cconvert(Ptr{Cdouble}, poles), Base.cconvert(Ptr{Cdouble}, errors),
            Base.cconvert(Ref{Int64}, count))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_capacity = Base.unsafe_convert(Int64, held[2])
        c_poles = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_errors = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_count = Base.unsafe_convert(Ref{Int64}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Int64}),
            c_solver, c_capacity, c_poles, c_errors, c_count)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_convergence_factor(solver::Ptr{Solver}, outliers::Integer, count::Integer,
            mu::Doubles, factor::Doubles, flags::Integer)
    address = entry(:infgmres_solver_convergence_factor)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, outliers), Base.cconvert(Int64,
            count), Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, factor),
            Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_outliers = Base.unsafe_convert(Int64, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_factor = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Int64, Ptr{Cdouble}, Ptr{Cdouble}, Cint),
            c_solver, c_outliers, c_count, c_mu, c_factor, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_destroy(solver::Ptr{Solver})
    return ccall(entry(:infgmres_solver_destroy), Cvoid, (Ptr{Solver},), solver)
end

function infgmres_solution_evaluate(solution::Ptr{Solution}, count::Integer, mu::Doubles,
            x::Doubles, residual::Doubles, flags::Integer)
    address = entry(:infgmres_solution_evaluate)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, x),
            Base.cconvert(Ptr{Cdouble}, residual), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_x = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_residual = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_count, c_mu, c_x, c_residual, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_derivative(solution::Ptr{Solution}, count::Integer, mu::Doubles,
            dx::Doubles, residual::Doubles, flags::Integer)
    address = entry(:infgmres_solution_derivative)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, dx),
            Base.cconvert(Ptr{Cdouble}, residual), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_dx = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_residual = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_count, c_mu, c_dx, c_residual, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_norm(solution::Ptr{Solution}, count::Integer, mu::Doubles, norm::Doubles,
            residual::Doubles, flags::Integer)
    address = entry(:infgmres_solution_norm)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, norm),
            Base.cconvert(Ptr{Cdouble}, residual), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_norm = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_residual = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_count, c_mu, c_norm, c_residual, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_error(solution::Ptr{Solution}, count::Integer, mu::Doubles,
            error::Doubles, output_error::Doubles, flags::Integer)
    address = entry(:infgmres_solution_error)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, error),
            Base.cconvert(Ptr{Cdouble}, output_error), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_error = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_output_error = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_count, c_mu, c_error, c_output_error, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_outputs(solution::Ptr{Solution}, outputs::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_outputs)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Ref{Ptr{Solution}}, outputs))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_outputs = Base.unsafe_convert(Ref{Ptr{Solution}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Ptr{Ptr{Solution}}), c_solution, c_outputs)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_project(solution::Ptr{Solution}, count::Integer, c::Doubles,
            flags::Integer, outputs::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_project)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, c), Base.cconvert(Cint, flags),
            Base.cconvert(Ref{Ptr{Solution}}, outputs))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_c = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        c_outputs = Base.unsafe_convert(Ref{Ptr{Solution}}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Cint,
            Ptr{Ptr{Solution}}), c_solution, c_count, c_c, c_flags, c_outputs)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_select(solution::Ptr{Solution}, count::Integer, rows::Vector{Int64},
            flags::Integer, outputs::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_select)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Int64}, rows), Base.cconvert(Cint, flags),
            Base.cconvert(Ref{Ptr{Solution}}, outputs))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_rows = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_flags = Base.unsafe_convert(Cint, held[4])
        c_outputs = Base.unsafe_convert(Ref{Ptr{Solution}}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Int64}, Cint, Ptr{Ptr{Solution}}),
            c_solution, c_count, c_rows, c_flags, c_outputs)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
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

function infgmres_solution_output_label(solution::Ptr{Solution}, output::Integer,
            label::Ref{Cstring})
    address = entry(:infgmres_solution_output_label)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, output),
            Base.cconvert(Ref{Cstring}, label))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_output = Base.unsafe_convert(Int64, held[2])
        c_label = Base.unsafe_convert(Ref{Cstring}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cstring}), c_solution, c_output,
            c_label)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_join(count::Integer, solutions::Ref{Ptr{Solution}},
            joined::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_join)
    held = (Base.cconvert(Int64, count), Base.cconvert(Ref{Ptr{Solution}}, solutions),
            Base.cconvert(Ref{Ptr{Solution}}, joined))
    GC.@preserve held begin
        c_count = Base.unsafe_convert(Int64, held[1])
        c_solutions = Base.unsafe_convert(Ref{Ptr{Solution}}, held[2])
        c_joined = Base.unsafe_convert(Ref{Ptr{Solution}}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Int64, Ptr{Ptr{Solution}}, Ptr{Ptr{Solution}}), c_count,
            c_solutions, c_joined)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_distribute(solution::Ptr{Solution}, n::Integer, first_row::Integer,
            sum::Ptr{Cvoid}, context::Ptr{Cvoid}, part::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_distribute)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, n), Base.cconvert(Int64,
            first_row), Base.cconvert(Ptr{Cvoid}, sum), Base.cconvert(Ptr{Cvoid}, context),
            Base.cconvert(Ref{Ptr{Solution}}, part))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_n = Base.unsafe_convert(Int64, held[2])
        c_first_row = Base.unsafe_convert(Int64, held[3])
        c_sum = Base.unsafe_convert(Ptr{Cvoid}, held[4])
        c_context = Base.unsafe_convert(Ptr{Cvoid}, held[5])
        c_part = Base.unsafe_convert(Ref{Ptr{Solution}}, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Int64, Ptr{Cvoid}, Ptr{Cvoid},
            Ptr{Ptr{Solution}}), c_solution, c_n, c_first_row, c_sum, c_context, c_part)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_save(solution::Ptr{Solution}, path::AbstractString)
    address = entry(:infgmres_solution_save)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Cstring, path))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_path = Base.unsafe_convert(Cstring, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Cstring), c_solution, c_path)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_load(path::AbstractString, solution::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_load)
    held = (Base.cconvert(Cstring, path), Base.cconvert(Ref{Ptr{Solution}}, solution))
    GC.@preserve held begin
        c_path = Base.unsafe_convert(Cstring, held[1])
        c_solution = Base.unsafe_convert(Ref{Ptr{Solution}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Cstring, Ptr{Ptr{Solution}}), c_path, c_solution)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_load_with_functions(path::AbstractString, functions::Ptr{Problem},
            solution::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_load_with_functions)
    held = (Base.cconvert(Cstring, path), Base.cconvert(Ptr{Problem}, functions),
            Base.cconvert(Ref{Ptr{Solution}}, solution))
    GC.@preserve held begin
        c_path = Base.unsafe_convert(Cstring, held[1])
        c_functions = Base.unsafe_convert(Ptr{Problem}, held[2])
        c_solution = Base.unsafe_convert(Ref{Ptr{Solution}}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Cstring, Ptr{Problem}, Ptr{Ptr{Solution}}), c_path,
            c_functions, c_solution)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_destroy(solution::Ptr{Solution})
    return ccall(entry(:infgmres_solution_destroy), Cvoid, (Ptr{Solution},), solution)
end

function infgmres_solution_adjoint(solution::Ptr{Solution}, adjoint::Ref{Ptr{Solution}})
    address = entry(:infgmres_solution_adjoint)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Ref{Ptr{Solution}}, adjoint))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_adjoint = Base.unsafe_convert(Ref{Ptr{Solution}}, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Ptr{Ptr{Solution}}), c_solution, c_adjoint)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_sensitivity(solution::Ptr{Solution}, constant::AbstractString,
            count::Integer, mu::Doubles, values::Doubles, flags::Integer)
    address = entry(:infgmres_solution_sensitivity)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Cstring, constant),
            Base.cconvert(Int64, count), Base.cconvert(Ptr{Cdouble}, mu),
            Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_constant = Base.unsafe_convert(Cstring, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Cstring, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Cint), c_solution, c_constant, c_count, c_mu, c_values, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_gradient(solution::Ptr{Solution}, term::Integer, count::Integer,
            mu::Doubles, weights::Doubles, offsets::Vector{Int64}, indices::Vector{Int64},
            gradient::Doubles, flags::Integer)
    address = entry(:infgmres_solution_gradient)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, term), Base.cconvert(Int64,
            count), Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, weights),
            Base.cconvert(Ptr{Int64}, offsets), Base.cconvert(Ptr{Int64}, indices),
            Base.cconvert(Ptr{Cdouble}, gradient), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_term = Base.unsafe_convert(Int64, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_weights = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[6])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[7])
        c_gradient = Base.unsafe_convert(Ptr{Cdouble}, held[8])
        c_flags = Base.unsafe_convert(Cint, held[9])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble}, Cint), c_solution, c_term, c_count, c_mu,
            c_weights, c_offsets, c_indices, c_gradient, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_rhs_gradient(solution::Ptr{Solution}, term::Integer, count::Integer,
            mu::Doubles, weights::Doubles, gradient::Doubles, flags::Integer)
    address = entry(:infgmres_solution_rhs_gradient)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, term), Base.cconvert(Int64,
            count), Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, weights),
            Base.cconvert(Ptr{Cdouble}, gradient), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_term = Base.unsafe_convert(Int64, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_weights = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_gradient = Base.unsafe_convert(Ptr{Cdouble}, held[6])
        c_flags = Base.unsafe_convert(Cint, held[7])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_term, c_count, c_mu, c_weights, c_gradient, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solver_solve_family(solver::Ptr{Solver}, count::Integer, names::AbstractString,
            ranges::Doubles, family::Ref{Ptr{Family}})
    address = entry(:infgmres_solver_solve_family)
    held = (Base.cconvert(Ptr{Solver}, solver), Base.cconvert(Int64, count), Base.cconvert(Cstring,
            names), Base.cconvert(Ptr{Cdouble}, ranges), Base.cconvert(Ref{Ptr{Family}}, family))
    GC.@preserve held begin
        c_solver = Base.unsafe_convert(Ptr{Solver}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_names = Base.unsafe_convert(Cstring, held[3])
        c_ranges = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_family = Base.unsafe_convert(Ref{Ptr{Family}}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solver}, Int64, Cstring, Ptr{Cdouble}, Ptr{Ptr{Family}}),
            c_solver, c_count, c_names, c_ranges, c_family)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_family_at(family::Ptr{Family}, count::Integer, names::AbstractString,
            values::Doubles, solution::Ref{Ptr{Solution}})
    address = entry(:infgmres_family_at)
    held = (Base.cconvert(Ptr{Family}, family), Base.cconvert(Int64, count), Base.cconvert(Cstring,
            names), Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Ref{Ptr{Solution}},
            solution))
    GC.@preserve held begin
        c_family = Base.unsafe_convert(Ptr{Family}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_names = Base.unsafe_convert(Cstring, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_solution = Base.unsafe_convert(Ref{Ptr{Solution}}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Family}, Int64, Cstring, Ptr{Cdouble},
            Ptr{Ptr{Solution}}), c_family, c_count, c_names, c_values, c_solution)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_family_get_int(family::Ptr{Family}, name::AbstractString, value::Ref{Int64})
    return ccall(entry(:infgmres_family_get_int), Cint, (Ptr{Family}, Cstring, Ref{Int64}), family,
            name, value)
end

function infgmres_family_parameter(family::Ptr{Family}, index::Integer, name::Ref{Cstring},
            range::Doubles)
    address = entry(:infgmres_family_parameter)
    held = (Base.cconvert(Ptr{Family}, family), Base.cconvert(Int64, index),
            Base.cconvert(Ref{Cstring}, name), Base.cconvert(Ptr{Cdouble}, range))
    GC.@preserve held begin
        c_family = Base.unsafe_convert(Ptr{Family}, held[1])
        c_index = Base.unsafe_convert(Int64, held[2])
        c_name = Base.unsafe_convert(Ref{Cstring}, held[3])
        c_range = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Family}, Int64, Ptr{Cstring}, Ptr{Cdouble}), c_family,
            c_index, c_name, c_range)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_family_save(family::Ptr{Family}, path::AbstractString)
    address = entry(:infgmres_family_save)
    held = (Base.cconvert(Ptr{Family}, family), Base.cconvert(Cstring, path))
    GC.@preserve held begin
        c_family = Base.unsafe_convert(Ptr{Family}, held[1])
        c_path = Base.unsafe_convert(Cstring, held[2])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Family}, Cstring), c_family, c_path)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_family_load(path::AbstractString, functions::Ptr{Problem},
            family::Ref{Ptr{Family}})
    address = entry(:infgmres_family_load)
    held = (Base.cconvert(Cstring, path), Base.cconvert(Ptr{Problem}, functions),
            Base.cconvert(Ref{Ptr{Family}}, family))
    GC.@preserve held begin
        c_path = Base.unsafe_convert(Cstring, held[1])
        c_functions = Base.unsafe_convert(Ptr{Problem}, held[2])
        c_family = Base.unsafe_convert(Ref{Ptr{Family}}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Cstring, Ptr{Problem}, Ptr{Ptr{Family}}), c_path,
            c_functions, c_family)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_family_destroy(family::Ptr{Family})
    return ccall(entry(:infgmres_family_destroy), Cvoid, (Ptr{Family},), family)
end

function infgmres_solution_modes(solution::Ptr{Solution}, tolerance::Real, modes::Ref{Ptr{Modes}})
    address = entry(:infgmres_solution_modes)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Cdouble, tolerance),
            Base.cconvert(Ref{Ptr{Modes}}, modes))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_tolerance = Base.unsafe_convert(Cdouble, held[2])
        c_modes = Base.unsafe_convert(Ref{Ptr{Modes}}, held[3])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Cdouble, Ptr{Ptr{Modes}}), c_solution,
            c_tolerance, c_modes)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_modes_with_time_factor(solution::Ptr{Solution}, tolerance::Real,
            s_per_mu::Doubles, modes::Ref{Ptr{Modes}})
    address = entry(:infgmres_solution_modes_with_time_factor)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Cdouble, tolerance),
            Base.cconvert(Ptr{Cdouble}, s_per_mu), Base.cconvert(Ref{Ptr{Modes}}, modes))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_tolerance = Base.unsafe_convert(Cdouble, held[2])
        c_s_per_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_modes = Base.unsafe_convert(Ref{Ptr{Modes}}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Cdouble, Ptr{Cdouble}, Ptr{Ptr{Modes}}),
            c_solution, c_tolerance, c_s_per_mu, c_modes)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_modes_values(modes::Ptr{Modes}, name::AbstractString, capacity::Integer,
            values::Doubles, count::Ref{Int64})
    address = entry(:infgmres_modes_values)
    held = (Base.cconvert(Ptr{Modes}, modes), Base.cconvert(Cstring, name), Base.cconvert(Int64,
            capacity), Base.cconvert(Ptr{Cdouble}, values), Base.cconvert(Ref{Int64}, count))
    GC.@preserve held begin
        c_modes = Base.unsafe_convert(Ptr{Modes}, held[1])
        c_name = Base.unsafe_convert(Cstring, held[2])
        c_capacity = Base.unsafe_convert(Int64, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_count = Base.unsafe_convert(Ref{Int64}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Modes}, Cstring, Int64, Ptr{Cdouble}, Ptr{Int64}),
            c_modes, c_name, c_capacity, c_values, c_count)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_modes_shapes(modes::Ptr{Modes}, first::Integer, count::Integer, shapes::Doubles)
    address = entry(:infgmres_modes_shapes)
    held = (Base.cconvert(Ptr{Modes}, modes), Base.cconvert(Int64, first), Base.cconvert(Int64,
            count), Base.cconvert(Ptr{Cdouble}, shapes))
    GC.@preserve held begin
        c_modes = Base.unsafe_convert(Ptr{Modes}, held[1])
        c_first = Base.unsafe_convert(Int64, held[2])
        c_count = Base.unsafe_convert(Int64, held[3])
        c_shapes = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Modes}, Int64, Int64, Ptr{Cdouble}), c_modes, c_first,
            c_count, c_shapes)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_modes_destroy(modes::Ptr{Modes})
    return ccall(entry(:infgmres_modes_destroy), Cvoid, (Ptr{Modes},), modes)
end

function infgmres_solution_reduced(solution::Ptr{Solution}, mu::Doubles, rank::Ref{Int64},
            ends::Doubles, matrices::Doubles, loads::Doubles, basis::Doubles, flags::Integer)
    address = entry(:infgmres_solution_reduced)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Ptr{Cdouble}, mu),
            Base.cconvert(Ref{Int64}, rank), Base.cconvert(Ptr{Cdouble}, ends),
            Base.cconvert(Ptr{Cdouble}, matrices), Base.cconvert(Ptr{Cdouble}, loads),
            Base.cconvert(Ptr{Cdouble}, basis), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[2])
        c_rank = Base.unsafe_convert(Ref{Int64}, held[3])
        c_ends = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_matrices = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_loads = Base.unsafe_convert(Ptr{Cdouble}, held[6])
        c_basis = Base.unsafe_convert(Ptr{Cdouble}, held[7])
        c_flags = Base.unsafe_convert(Cint, held[8])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Ptr{Cdouble}, Ptr{Int64}, Ptr{Cdouble},
            Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Cint), c_solution, c_mu, c_rank, c_ends,
            c_matrices, c_loads, c_basis, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_coefficients(solution::Ptr{Solution}, count::Integer, mu::Doubles,
            terms::Doubles, rhs_terms::Doubles, flags::Integer)
    address = entry(:infgmres_solution_coefficients)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, terms),
            Base.cconvert(Ptr{Cdouble}, rhs_terms), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_terms = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_rhs_terms = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_solution, c_count, c_mu, c_terms, c_rhs_terms, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_solution_quadratic(solution::Ptr{Solution}, offsets::Vector{Int64},
            indices::Vector{Int64}, values::Doubles, flags::Integer, quadratic::Ref{Ptr{Quadratic}})
    address = entry(:infgmres_solution_quadratic)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Ptr{Int64}, offsets),
            Base.cconvert(Ptr{Int64}, indices), Base.cconvert(Ptr{Cdouble}, values),
            Base.cconvert(Cint, flags), Base.cconvert(Ref{Ptr{Quadratic}}, quadratic))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_offsets = Base.unsafe_convert(Ptr{Int64}, held[2])
        c_indices = Base.unsafe_convert(Ptr{Int64}, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_flags = Base.unsafe_convert(Cint, held[5])
        c_quadratic = Base.unsafe_convert(Ref{Ptr{Quadratic}}, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Ptr{Int64}, Ptr{Int64}, Ptr{Cdouble}, Cint,
            Ptr{Ptr{Quadratic}}), c_solution, c_offsets, c_indices, c_values, c_flags, c_quadratic)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_quadratic_evaluate(quadratic::Ptr{Quadratic}, count::Integer, mu::Doubles,
            values::Doubles, error::Doubles, flags::Integer)
    address = entry(:infgmres_quadratic_evaluate)
    held = (Base.cconvert(Ptr{Quadratic}, quadratic), Base.cconvert(Int64, count),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Ptr{Cdouble}, values),
            Base.cconvert(Ptr{Cdouble}, error), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_quadratic = Base.unsafe_convert(Ptr{Quadratic}, held[1])
        c_count = Base.unsafe_convert(Int64, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_values = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_error = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Quadratic}, Int64, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_quadratic, c_count, c_mu, c_values, c_error, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_quadratic_destroy(quadratic::Ptr{Quadratic})
    return ccall(entry(:infgmres_quadratic_destroy), Cvoid, (Ptr{Quadratic},), quadratic)
end

function infgmres_solution_state_space(solution::Ptr{Solution}, s_per_mu::Doubles, mu::Doubles,
            tolerance::Real, flags::Integer, model::Ref{Ptr{StateSpace}})
    address = entry(:infgmres_solution_state_space)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Ptr{Cdouble}, s_per_mu),
            Base.cconvert(Ptr{Cdouble}, mu), Base.cconvert(Cdouble, tolerance), Base.cconvert(Cint,
            flags), Base.cconvert(Ref{Ptr{StateSpace}}, model))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_s_per_mu = Base.unsafe_convert(Ptr{Cdouble}, held[2])
        c_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_tolerance = Base.unsafe_convert(Cdouble, held[4])
        c_flags = Base.unsafe_convert(Cint, held[5])
        c_model = Base.unsafe_convert(Ref{Ptr{StateSpace}}, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Ptr{Cdouble}, Ptr{Cdouble}, Cdouble, Cint,
            Ptr{Ptr{StateSpace}}), c_solution, c_s_per_mu, c_mu, c_tolerance, c_flags, c_model)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_state_space_get_int(model::Ptr{StateSpace}, name::AbstractString,
            value::Ref{Int64})
    return ccall(entry(:infgmres_state_space_get_int), Cint, (Ptr{StateSpace}, Cstring, Ref{Int64}),
            model, name, value)
end

function infgmres_state_space_matrices(model::Ptr{StateSpace}, a::Doubles, b::Doubles, c::Doubles,
            d::Doubles, flags::Integer)
    address = entry(:infgmres_state_space_matrices)
    held = (Base.cconvert(Ptr{StateSpace}, model), Base.cconvert(Ptr{Cdouble}, a),
            Base.cconvert(Ptr{Cdouble}, b), Base.cconvert(Ptr{Cdouble}, c),
            Base.cconvert(Ptr{Cdouble}, d), Base.cconvert(Cint, flags))
    GC.@preserve held begin
        c_model = Base.unsafe_convert(Ptr{StateSpace}, held[1])
        c_a = Base.unsafe_convert(Ptr{Cdouble}, held[2])
        c_b = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_c = Base.unsafe_convert(Ptr{Cdouble}, held[4])
        c_d = Base.unsafe_convert(Ptr{Cdouble}, held[5])
        c_flags = Base.unsafe_convert(Cint, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{StateSpace}, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble},
            Ptr{Cdouble}, Cint), c_model, c_a, c_b, c_c, c_d, c_flags)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

function infgmres_state_space_destroy(model::Ptr{StateSpace})
    return ccall(entry(:infgmres_state_space_destroy), Cvoid, (Ptr{StateSpace},), model)
end

function infgmres_solution_spice(solution::Ptr{Solution}, path::AbstractString, s_per_mu::Doubles,
            tolerance::Real, name::AbstractString, ports::AbstractString)
    address = entry(:infgmres_solution_spice)
    held = (Base.cconvert(Ptr{Solution}, solution), Base.cconvert(Cstring, path),
            Base.cconvert(Ptr{Cdouble}, s_per_mu), Base.cconvert(Cdouble, tolerance),
            Base.cconvert(Cstring, name), Base.cconvert(Cstring, ports))
    GC.@preserve held begin
        c_solution = Base.unsafe_convert(Ptr{Solution}, held[1])
        c_path = Base.unsafe_convert(Cstring, held[2])
        c_s_per_mu = Base.unsafe_convert(Ptr{Cdouble}, held[3])
        c_tolerance = Base.unsafe_convert(Cdouble, held[4])
        c_name = Base.unsafe_convert(Cstring, held[5])
        c_ports = Base.unsafe_convert(Cstring, held[6])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Ptr{Solution}, Cstring, Ptr{Cdouble}, Cdouble, Cstring,
            Cstring), c_solution, c_path, c_s_per_mu, c_tolerance, c_name, c_ports)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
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
    address = entry(:infgmres_option_describe)
    held = (Base.cconvert(Int64, index), Base.cconvert(Ref{Cstring}, name),
            Base.cconvert(Ref{Cstring}, kind), Base.cconvert(Ref{Cstring}, initial),
            Base.cconvert(Ref{Cstring}, help))
    GC.@preserve held begin
        c_index = Base.unsafe_convert(Int64, held[1])
        c_name = Base.unsafe_convert(Ref{Cstring}, held[2])
        c_kind = Base.unsafe_convert(Ref{Cstring}, held[3])
        c_initial = Base.unsafe_convert(Ref{Cstring}, held[4])
        c_help = Base.unsafe_convert(Ref{Cstring}, held[5])
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = ccall(address, Cint, (Int64, Ptr{Cstring}, Ptr{Cstring}, Ptr{Cstring},
            Ptr{Cstring}), c_index, c_name, c_kind, c_initial, c_help)
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
    end
    return status
end

end
