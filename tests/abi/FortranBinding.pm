package FortranBinding;

# Reads the Fortran module's interfaces and constants, in the form that bindings.pl compares.
use v5.26;
use warnings;
use Header qw(read_text);

my %NUMBER = (
    'int'     => 'integer(c_int)',
    'int32_t' => 'integer(c_int32_t)',
    'int64_t' => 'integer(c_int64_t)',
    'double'  => 'real(c_double)',
    'char'    => 'character(kind=c_char)',
);

# The declarations, less their attribute "optional", that can stand for an argument of a C type.
sub argument_types {
    my ($type) = @_;
    return "$NUMBER{$type},value"      if $NUMBER{$type};
    return 'type(c_funptr),value'      if $type =~ /_callback$/;
    return 'type(c_ptr),intent(inout)' if $type =~ /[*][*]$/;
    my ( $const, $target ) = $type =~ /^(const )?(\w+)[*]$/ or return;
    my @types = $target =~ /^(?:void|double|infgmres_\w+)$/ ? 'type(c_ptr),value' : ();
    push @types, "$NUMBER{$target},intent(" . ( $const ? 'in' : 'inout' ) . ')' if $NUMBER{$target};
    return @types;
}

sub result_types {
    my ($type) = @_;
    return $type eq 'void' ? 'subroutine' : $type =~ /[*]$/ ? 'type(c_ptr)' : $NUMBER{$type} // ();
}

sub source {
    my @paths = @_;
    my $text  = join "\n", map { lc read_text($_) } @paths;
    return $text =~ s/^\s*!.*//gmr =~ s/&\s*\n\s*&?//gr;
}

# The type of each dummy argument. An assumed-shape array passes a descriptor, so it is marked.
sub declared_types {
    my ($body) = @_;
    my %types;
    for my $line ( split /\n/, $body =~ s/ //gr ) {
        my ( $type, $entities ) = $line =~ /^(.*)::(.*)$/ or next;
        while ( $entities =~ /(\w+)([(][^)]*[)])?/g ) {
            my ( $name, $bounds ) = ( $1, $2 // q{} );
            $types{$name} = ( $type =~ s/,optional//r ) . ( $bounds =~ /[:.]/ ? $bounds : q{} );
        }
    }
    return \%types;
}

sub read_binding {
    my ($root) = @_;
    my $folder = "$root/capi/fortran/src";
    my $raw    = source( "$folder/constants.inc", "$folder/infgmres_c.f90" );
    my %binding;
    $binding{constant}{ uc $1 } = $2 while $raw =~ /integer[(]c_int[)], parameter :: (\w+) = (.*)/g;

    my $heading = qr/^ *(?:(\S+) function|subroutine) (\w+)[(]([^)]*)[)]([^\n]*)/m;
    while ( $raw =~ /$heading(.*?)^ *end (?:function|subroutine)/gms ) {
        my ( $result, $name, $list, $suffix, $body ) = ( $1 // 'subroutine', $2, $3, $4, $5 );
        my $types = declared_types($body);
        my $kind  = $name =~ s/^infgmres_c_/infgmres_/ ? 'callback' : 'function';
        push @{ $binding{faults} }, "$name is not plain bind(c)" if $suffix !~ /^ *bind[(]c[)]$/;
        $binding{$kind}{$name} = {
            result    => $result,
            arguments => [ map { +{ name => $_, type => $types->{$_} // q{} } } $list =~ /\w+/g ],
        };
    }

    opendir my $listing, $folder or die "cannot list $folder: $!\n";
    my $module = source( map { "$folder/$_" } grep { /[.]inc$/ } readdir $listing );
    $binding{used} = { map { $_ => 1 } $module =~ /\binfgmres_\w+/g };
    return \%binding;
}

1;
