#!/usr/bin/env perl
# exports.pl NM HEADER LIBRARY: the library must export the header's functions and nothing else.
use v5.26;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use Header qw(output_of read_header);

@ARGV == 3 or die "usage: exports.pl NM HEADER LIBRARY\n";
my ( $nm, $header, $library ) = @ARGV;
my %declared = %{ read_header($header)->{function} };
my %exported =
  map { $_ => 1 } output_of( $nm, qw(--dynamic --defined-only), $library ) =~ /(\S+)$/gm;

my @faults = (
    ( map { "$_ is declared but not exported" } grep { !$exported{$_} } sort keys %declared ),
    ( map { "$_ is exported but not declared" } grep { !$declared{$_} } sort keys %exported ),
);
say for @faults ? @faults : keys(%exported) . ' symbols, as declared';
exit( @faults ? 1 : 0 );
