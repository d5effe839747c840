# Loading the library, and what it says about itself.

const SONAME = Sys.isapple() ? "libinfgmres.1.dylib" : "libinfgmres.so.1"

# Julia loads its own SuiteSparse on first use, and can fail if a system copy came first.
function load_own_suitesparse()::Nothing
    if Base.USE_GPL_LIBS
        matrix = sparse([1], [1], [1.0])
        LinearAlgebra.lu(matrix)
        LinearAlgebra.cholesky(matrix)
    end
    return nothing
end

# An installed package is in PREFIX/share/infgmres/julia. Debian's libraries are in lib/TRIPLET.
function library_path()::String
    haskey(ENV, "INFGMRES_LIBRARY") && return ENV["INFGMRES_LIBRARY"]
    prefix = normpath(joinpath(@__DIR__, "..", "..", "..", "..", ".."))
    for folder in ("lib", "lib64", joinpath("lib", string(Sys.ARCH, "-linux-gnu")))
        path = joinpath(prefix, folder, SONAME)
        isfile(path) && return path
    end
    return SONAME
end

function __init__()::Nothing
    load_own_suitesparse()
    path = library_path()
    # LOCAL hides the library's SuiteSparse and BLAS from Julia, and DEEPBIND hides Julia's from it.
    flags = Libdl.RTLD_LAZY | Libdl.RTLD_LOCAL | Libdl.RTLD_DEEPBIND
    try
        Raw.LIBRARY[] = Libdl.dlopen(path, flags)
    catch exception
        error("install infgmres, or set INFGMRES_LIBRARY to its path: ",
            sprint(showerror, exception))
    end
    version().major == 1 || error("$path is infgmres $(version()), but this package needs 1.x")
    return nothing
end

"The version of the library that is loaded."
version()::VersionNumber = VersionNumber(unsafe_string(Raw.infgmres_version()))

"The name of a status, such as `\"INFGMRES_ERROR_SINGULAR\"`."
status_name(status::Integer)::String = unsafe_string(Raw.infgmres_status_name(status))

function describe_option(index::Integer)::NamedTuple
    name, kind, initial, help = (Ref{Cstring}() for _ in 1:4)
    call(Raw.infgmres_option_describe, index, name, kind, initial, help)
    return (name = unsafe_string(name[]), kind = unsafe_string(kind[]),
        initial = unsafe_string(initial[]), help = unsafe_string(help[]))
end

"Every option and counter of a solver, as `(name, kind, initial, help)`."
options()::Vector = [describe_option(i - 1) for i in 1:Raw.infgmres_option_count()]

const PHRASES = [
    "infgmres_solution_load_with_functions" => "load(path; functions = problem)",
    "if the indices are 0-based, leave out INFGMRES_ONE_BASED" => "indices count from 1",
    "INFGMRES_HOLD_ENDS" => "hold_ends = true",
]

function own_name(c_name::AbstractString)::String
    name = replace(c_name, r"^infgmres_[a-z]+_" => "")
    return isdefined(@__MODULE__, Symbol(name, "!")) ? name * "!" : name
end

function own_index(element::AbstractString)::String
    name, index = split(chop(element), '[')
    return string(name, "[", parse(Int, index) + 1, "]")
end

"A message of the library, with this package's names and indices in place of C's."
function in_own_words(message::String)::String
    return replace(replace(message, r"^infgmres_\w+: " => "", PHRASES...),
        r"infgmres_(problem|solver|solution)_\w+" => own_name,
        r"\b(mu|b|c|x|rows|ends|points|values|indices)\[\d+\]" => own_index)
end

"An error of the library. `status` is one of `Raw.INFGMRES_ERROR_*`."
struct InfGMRESError <: Exception
    status::Cint
    message::String
end

function Base.showerror(io::IO, exception::InfGMRESError)::Nothing
    print(io, "InfGMRESError: ", exception.message)
    return nothing
end
