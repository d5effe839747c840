#!/usr/bin/env perl
# baseline.t CXX: on a toy library, baseline.pl must fail on what breaks callers, and only on that.
use v5.26;
use warnings;
use File::Path qw(make_path);
use File::Temp qw(tempdir);
use FindBin;
use lib $FindBin::Bin;
use Header qw(output_of write_text);
use Test::More;

my $compiler = shift // die "usage: baseline.t CXX\n";
my $folder   = tempdir( CLEANUP => 1 );
make_path("$folder/include");

# Builds the toy with those changes, and returns whether baseline.pl succeeds on it.
sub passes {
    my ( $action, %changes ) = @_;
    my %toy = (
        count     => 'int',
        step      => 'int',
        inside    => 'int a;',
        constant  => 1,
        functions => [qw(first second)],
        debug     => '-g',
        %changes
    );
    my @functions =
      map { "int $_(toy *handle, $toy{count} count, toy_callback f)" } @{ $toy{functions} };
    write_text( "$folder/include/toy.h", join "\n",
        'typedef struct toy toy;',
        "enum { TOY_FLAG = $toy{constant} };",
        "typedef int (*toy_callback)($toy{step} step);",
        map { "INFGMRES_API $_;" } @functions );
    write_text( "$folder/toy.cpp", join "\n",
        '#define INFGMRES_API extern "C"',
        '#include "include/toy.h"',
        "struct toy { $toy{inside} };",
        map { "$_ { return f(handle->a + count); }" } @functions );
    output_of( $compiler, $toy{debug}, qw(-shared -fPIC -o), "$folder/toy.so", "$folder/toy.cpp" );
    return 0 == system $^X, "$FindBin::Bin/baseline.pl", $action, "$folder/include/toy.h",
      "$folder/toy.so", $folder;
}

ok( passes('renew'), 'the baseline is written' );
ok( passes( 'check', inside    => 'double b; int a;' ),          'the inside of a handle' );
ok( passes( 'check', functions => [qw(first second third)] ),    'an added function' );
ok( !passes( 'check', functions => ['first'] ), 'a removed function' );
ok( !passes( 'check', count     => 'long' ),    'a changed argument' );
ok( !passes( 'check', step      => 'double' ),  'a changed callback' );
ok( !passes( 'check', constant  => 2 ),         'a changed constant' );
ok( !passes( 'check', debug     => '-g0' ),     'no debug information' );
done_testing();
