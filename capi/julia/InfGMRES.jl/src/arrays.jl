# Arrays as C wants them, and results as users want them.

"One value of `mu`, or many."
const Points = Union{Number,AbstractArray}

const List = Union{Tuple,AbstractVector}
const Row = Union{Signed,Unsigned}

# An array with an abstract element type is complex if one of its elements is.
function scalar_type(values::AbstractArray)::DataType
    eltype(values) <: Real && return Float64
    eltype(values) <: Complex && return ComplexF64
    return all(value -> value isa Real, values) ? Float64 : ComplexF64
end
scalar_type(value::Number)::DataType = value isa Real ? Float64 : ComplexF64

dense(::Type{T}, values::AbstractArray) where {T} = convert(Array{T}, values)
dense(::Type{T}, value::Number) where {T} = T[value]
dense(values::Points)::Array = dense(scalar_type(values), values)

flags_of(::Array{Float64})::Cint = 0
flags_of(::Array{ComplexF64})::Cint = Raw.INFGMRES_COMPLEX

function check_rows(name::String, values::AbstractVecOrMat, rows::Integer)::Nothing
    size(values, 1) == rows && return nothing
    throw(DimensionMismatch("$name has $(size(values, 1)) rows but needs $rows"))
end

"A dense array that has been checked to have `rows` rows."
function with_rows(name::String, values::AbstractVecOrMat, rows::Integer)::Array
    check_rows(name, values, rows)
    return dense(values)
end

"The offsets, rows, values and flags of compressed columns."
function sparse_columns(name::String, matrix::SparseMatrixCSC, rows::Integer)::Tuple
    check_rows(name, matrix, rows)
    values = dense(matrix.nzval)
    return dense(Int64, matrix.colptr), dense(Int64, matrix.rowval), values,
        flags_of(values) | Raw.INFGMRES_ONE_BASED
end

"Outputs as columns, also if they come as the rows of a matrix that is not square."
function by_columns(c::AbstractVecOrMat, rows::Integer)::AbstractVecOrMat
    return c isa AbstractMatrix && size(c, 1) != rows && size(c, 2) == rows ? transpose(c) : c
end

"The size of a result with a value for each right-hand side and each `mu`."
function result_size(owner::Union{Problem,Solution}, mu::Points)::Tuple
    columns = owner[:columns]
    return columns == 1 ? size(mu) : (columns, size(mu)...)
end

"A number in place of an array with no dimensions."
unwrapped(values::Array)::Points = ndims(values) == 0 ? values[] : values

"Returns `compute(T)` with `T` real if `mu` and the result are, and otherwise complex."
function real_or_complex(compute::Function, mu::Points)::Any
    if scalar_type(mu) == Float64
        try
            return compute(Float64)
        catch exception
            is_complex = exception isa InfGMRESError &&
                exception.status == Raw.INFGMRES_ERROR_COMPLEX_RESULT
            is_complex || rethrow()
        end
    end
    return compute(ComplexF64)
end
