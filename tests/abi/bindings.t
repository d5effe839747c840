#!/usr/bin/env perl
# bindings.t ROOT: bindings.pl must notice each kind of drift, in a copy of the sources.
use v5.26;
use warnings;
use File::Path qw(make_path);
use File::Temp qw(tempdir);
use FindBin;
use lib $FindBin::Bin;
use Header qw(output_of read_text write_text);
use Test::More;

my $root = shift // die "usage: bindings.t ROOT\n";
my $copy = tempdir( CLEANUP => 1 );
make_path("$copy/capi");
output_of( 'cp', '-R', "$root/include", $copy );
output_of( 'cp', '-R', "$root/capi/fortran", "$root/capi/julia", "$copy/capi" );

my $header    = 'include/infgmres/infgmres.h';
my $fortran   = 'capi/fortran/src';
my $julia     = 'capi/julia/InfGMRES.jl/src';
my $interface = "$fortran/infgmres_c.f90";

sub run_check {
    open my $pipe, '-|', $^X, "$FindBin::Bin/bindings.pl", $copy or die "cannot run perl: $!\n";
    my @lines  = <$pipe>;
    my $passed = close $pipe;
    return ( $passed, join q{}, @lines );
}

# Changes the first $old in the file to $new, and expects those words about each binding it affects.
sub drift {
    my ( $file, $old, $new, $words ) = @_;
    my $original = read_text("$copy/$file");
    write_text( "$copy/$file", $original =~ s/\Q$old\E/$new/r );
    my ( $passed, $output ) = run_check();
    write_text( "$copy/$file", $original );
    ok( !$passed, "$file: $new" );
    for my $language ( grep { $file eq $header || $file =~ /$_/i } qw(Fortran Julia) ) {
        like( $output, qr/^$language: .*\Q$words\E/m, "$language: $words" );
    }
    return;
}

ok( ( run_check() )[0], 'the unchanged copy passes' );

drift( $header, 'int64_t steps)',   'int steps)',               'iterate takes steps as' );
drift( $header, 'int64_t steps)',   'int64_t steps, int more)', 'has 2 arguments, not 3' );
drift( $header, 'int64_t steps)',   'int64_t *steps)',          'not int64_t*' );
drift( $header, 'int32_t *indices', 'int64_t *indices',         'i32 takes indices as' );
drift( $header, 'const double *ends', 'const float *ends',      'takes ends as' );
drift( $header, 'double *x, double *residual,', 'double *residual, double *x,', 'in place of' );
drift( $header, 'int64_t infgmres_option_count', 'int infgmres_option_count', 'count returns' );
drift( $header, 'void infgmres_solver_destroy', 'int infgmres_solver_destroy', 'destroy returns' );
drift( $header, 'infgmres_solver_solve(', 'infgmres_solver_run(', 'solver_run is missing' );
drift( $header, 'infgmres_solver_solve(', 'infgmres_solver_run(', 'solve is not in the header' );
drift( $header, 'int64_t step,',    'int step,',        'progress_callback takes step as' );
drift( $header, 'INFGMRES_CSC = 2', 'INFGMRES_CSC = 3', 'INFGMRES_CSC is 2, not 3' );
drift( $header, 'INFGMRES_OK = 0',  'INFGMRES_OK = 0, INFGMRES_NEW = 9', 'NEW is missing' );

drift( $interface, ', value :: steps',        ', intent(in) :: steps', 'takes steps as' );
drift( $interface, 'offsets(*)',              'offsets(:)',            'takes offsets as' );
drift( $interface, 'steps) bind(c)',          'steps)',                'not plain bind(c)' );
drift( "$fortran/constants.inc", 'FILE = -11', 'FILE = 11',            'FILE is 11, not -11' );
drift( "$fortran/solver.inc", 'solver_add_targets', 'solver_set_targets', 'is not reached' );

drift( "$julia/raw.jl", '(Ptr{Solver}, Int64)', '(Ptr{Problem}, Int64)', 'takes solver as' );
drift( "$julia/raw.jl", '(Ptr{Solver},)',       '(Ptr{Solver})',         'no tuple of types' );
drift( "$julia/raw.jl", 'solver, steps)',       'steps, solver)',        'its own arguments' );
drift( "$julia/raw.jl", ':infgmres_solver_add_targets', ':infgmres_solver_set_targets', 'ccall' );
drift( "$julia/callbacks.jl", 'step::Int64',     'step::Cint',     'types of its cfunction' );
drift( "$julia/solver.jl", 'iterate, solver, steps', 'iterate, solver', 'no raw function fits' );
drift( "$julia/problem.jl", 'Raw.INFGMRES_CSC',  'Raw.INFGMRES_CSR', 'Raw has no INFGMRES_CSR' );

done_testing();
