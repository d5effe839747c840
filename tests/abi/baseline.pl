#!/usr/bin/env perl
# baseline.pl check|renew HEADER LIBRARY FOLDER: compares the library's functions and the header's
# constants with the baseline in FOLDER, or rewrites it. Additions are no change.
use v5.26;
use warnings;
use File::Basename qw(dirname);
use File::Temp;
use FindBin;
use lib $FindBin::Bin;
use Header qw(output_of read_header read_text write_text);

my ( $action, $header, $library, $folder ) = @ARGV;
die "usage: baseline.pl check|renew HEADER LIBRARY FOLDER\n"
  if @ARGV != 4 || $action !~ /^(?:check|renew)$/;

# Types from outside the public header, such as the insides of the handles, are dropped.
my $functions = output_of(
    qw(abidw --exported-interfaces-only --drop-private-types --drop-undefined-syms),
    qw(--no-corpus-path --no-comp-dir-path --no-show-locs --short-locs --no-elf-needed),
    qw(--no-architecture --no-parameter-names --type-id-style hash --headers-dir),
    dirname($header), $library
);

# Without debug information abidiff would compare names alone, and pass any signature.
my $declared = read_header($header);
my @untyped =
  grep { $functions =~ /<elf-symbol name='$_'/ && $functions !~ /<function-decl name='$_'/ }
  sort keys %{ $declared->{function} };
die "$library has no debug information for @untyped\n" if @untyped;

my @constants = map { "$_ = $declared->{constant}{$_}\n" } sort keys %{ $declared->{constant} };
if ( $action eq 'renew' ) {
    write_text( "$folder/functions.abi", $functions );
    write_text( "$folder/constants.txt", join q{}, @constants );
    exit 0;
}

my %current = map  { $_ => 1 } @constants;
my @lost    = grep { !$current{$_} } split /^/, read_text("$folder/constants.txt");
print "the header no longer has $_" for @lost;

my $dump = File::Temp->new;
write_text( $dump->filename, $functions );
my $changed = system qw(abidiff --no-added-syms), "$folder/functions.abi", $dump->filename;
exit( $changed || @lost ? 1 : 0 );
