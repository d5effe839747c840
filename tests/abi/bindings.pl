#!/usr/bin/env perl
# bindings.pl ROOT: prints where the Fortran and Julia bindings under ROOT differ from infgmres.h.
use v5.26;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use List::Util qw(none uniq);
use FortranBinding;
use Header qw(read_header);
use JuliaBinding;

sub signature_faults {
    my ( $reader, $name, $wanted, $found ) = @_;
    my @wanted = @{ $wanted->{arguments} };
    my @found  = @{ $found->{arguments} };
    return "$name has " . @found . ' arguments, not ' . @wanted if @found != @wanted;
    my @faults;
    push @faults, "$name returns $found->{result}, not $wanted->{result}"
      if none { $_ eq $found->{result} } $reader->can('result_types')->( $wanted->{result} );
    for my $i ( keys @wanted ) {
        my ( $c, $bound ) = ( $wanted[$i], $found[$i] );
        push @faults, "$name has $bound->{name} in place of $c->{name}"
          if $bound->{name} ne $c->{name};
        push @faults, "$name takes $c->{name} as $bound->{type}, not $c->{type}"
          if none { $_ eq $bound->{type} } $reader->can('argument_types')->( $c->{type} );
    }
    return @faults;
}

sub declaration_faults {
    my ( $reader, $name, $wanted, $found ) = @_;
    return "$name is missing"            if !defined $found;
    return "$name is not in the header"  if !defined $wanted;
    return signature_faults( $reader, $name, $wanted, $found ) if ref $wanted;
    return $found eq $wanted ? () : "$name is $found, not $wanted";
}

sub binding_faults {
    my ( $reader, $header, $binding ) = @_;
    my @faults = @{ $binding->{faults} // [] };
    for my $kind (qw(constant callback function)) {
        my ( $wanted, $found ) = ( $header->{$kind}, $binding->{$kind} // {} );
        push @faults, map { declaration_faults( $reader, $_, $wanted->{$_}, $found->{$_} ) }
          uniq sort keys %{$wanted}, keys %{$found};
    }
    return @faults, map { "$_ is not reached from the idiomatic layer" }
      grep { !$binding->{used}{$_} } sort keys %{ $header->{function} };
}

my $root   = shift // die "usage: bindings.pl ROOT\n";
my $header = read_header("$root/include/infgmres/infgmres.h");
my $failed = 0;
for my $language (qw(Fortran Julia)) {
    my $reader = "${language}Binding";
    my @faults = binding_faults( $reader, $header, $reader->can('read_binding')->($root) );
    say "$language: $_" for @faults;
    say "$language agrees on ", join ', ', map { keys( %{ $header->{$_} } ) . " ${_}s" }
      qw(function callback constant)
      if !@faults;
    $failed ||= @faults;
}
exit( $failed ? 1 : 0 );
