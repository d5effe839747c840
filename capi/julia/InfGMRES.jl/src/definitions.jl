# The names that coefficients may use.

"""
    Table(points, values; interpolation = :linear, hold_ends = false)

A function that is known at real points. `interpolation` is `:linear`, `:loglog` or `:pchip`.
"""
struct Table
    points::Vector{Float64}
    values::Union{Vector{Float64},Vector{ComplexF64}}
    interpolation::String
    hold_ends::Bool
end

function Table(points::AbstractVector{<:Real}, values::AbstractVector;
        interpolation::Name = :linear, hold_ends::Bool = false)
    return Table(dense(Float64, points), dense(values), String(interpolation), hold_ends)
end

"Lets later coefficients use `name`: a number, a `Table`, or a function of one number."
function define!(problem::Problem, name::Name, f::Any)::Problem
    require_callable("an expression, a number or a Table", f)
    callback = keep!(problem, Callback(f))
    call(Raw.infgmres_problem_define_value_function, problem, name, value_entry(), callback)
    callback.definition = (define!, String(name))
    return problem
end

function define!(problem::Problem, name::Name, number::Number)::Problem
    value = dense(number)
    call(Raw.infgmres_problem_define_constant, problem, name, value, flags_of(value))
    return problem
end

function define!(problem::Problem, name::Name, table::Table)::Problem
    if length(table.values) != length(table.points)
        throw(DimensionMismatch("a table needs one value for each point"))
    end
    flags = flags_of(table.values) | (table.hold_ends ? Raw.INFGMRES_HOLD_ENDS : Cint(0))
    call(Raw.infgmres_problem_define_table, problem, name, length(table.points), table.points,
        table.values, table.interpolation, flags)
    return problem
end

"Lets later coefficients call `name`. `taylor(z, scale, order)` returns `f^(j)(z) scale^j / j!`."
function define_function!(taylor::Any, problem::Problem, name::Name)::Problem
    callback = keep!(problem, Callback(taylor))
    call(Raw.infgmres_problem_define_function, problem, name, function_entry(), callback)
    callback.definition = (define_series!, String(name))
    return problem
end

define_series!(problem::Problem, name::Name, taylor::Any) = define_function!(taylor, problem, name)

"A coefficient as text. A function or table is defined as `coefficient1`, `coefficient2` and so on."
expression!(::Problem, text::AbstractString)::String = String(text)

function expression!(problem::Problem, coefficient::Any)::String
    name = string("coefficient", problem.unnamed + 1)
    define!(problem, name, coefficient)
    problem.unnamed += 1
    return coefficient isa Number ? name : name * "(mu)"
end
