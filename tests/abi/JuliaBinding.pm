package JuliaBinding;

# Reads the Julia package's ccalls, cfunctions and constants, in the form that bindings.pl compares.
use v5.26;
use warnings;
use Header qw(read_text);

my %PLAIN = (
    'void'        => 'Cvoid',
    'int'         => 'Cint',
    'int32_t'     => 'Int32',
    'int64_t'     => 'Int64',
    'double'      => 'Cdouble',
    'const char*' => 'Cstring',
);

# The argument names that are Julia keywords in infgmres.h.
my %C_NAME = ( callback => 'function', kind => 'type' );

# The Julia types that can stand for a C type.
sub argument_types {
    my ($type) = @_;
    return $PLAIN{$type} if $PLAIN{$type};
    return 'Ptr{Cvoid}'  if $type =~ /_callback$/;
    if ( my ($handle) = $type =~ /^(?:const )?infgmres_(\w+)[*]$/ ) {
        return "Ptr{\u$handle}";
    }
    my ($target) = $type =~ /^(.*)[*]$/ or return;
    $target =~ s/^const // if !$PLAIN{$target};
    return map { ( "Ptr{$_}", "Ref{$_}" ) } argument_types($target);
}

sub result_types {
    my ($type) = @_;
    return $PLAIN{$type} // ();
}

my $BRACKETS = qr/( [([{] (?: [^][(){}]++ | (?-1) )* [])}] )/x;

# The items of "(a, f(b, c))".
sub items {
    my ($list) = @_;
    my $inside = substr $list =~ s/\s//gr, 1, -1;
    my @items;
    push @items, $1 while $inside =~ /((?:$BRACKETS|[^,])+)/g;
    return @items;
}

# Adds one ccall or cfunction, which is made for the Julia function with those parameters.
sub add_signature {
    my ( $binding, $kind, $name, $parameters, $call ) = @_;
    my ( undef, $result, $tuple, @values ) = items($call);
    my @types  = items($tuple);
    my @names  = map { s/::.*//r } items($parameters);
    my @stated = map { s/.*:://r } items($parameters);
    my $faults = $binding->{faults};
    push @{$faults}, "$name has no tuple of types" if @types == 1 && $tuple !~ /,[)]$/;
    push @{$faults}, "$name does not pass on its own arguments"
      if $kind eq 'function' && "@values" ne "@names";
    push @{$faults}, "$name does not take the types of its cfunction"
      if $kind eq 'callback' && "@stated" ne "@types";
    @names = map { $C_NAME{$_} // $_ } @names;
    $binding->{$kind}{$name} = {
        result    => $result,
        arguments => [ map { +{ name => $names[$_] // q{}, type => $types[$_] } } keys @types ],
    };
    return;
}

# No compiler checks the package's calls of its raw layer, so their arguments are counted here.
sub check_uses {
    my ( $binding, $text ) = @_;
    my @uses;
    push @uses, [ $1, items("$2") ] while $text =~ /Raw[.](infgmres_\w+)$BRACKETS/g;
    while ( $text =~ /\bcall(?=[(]Raw[.](\w+))$BRACKETS/g ) {
        my ( $name, $list ) = ( $1, $2 );
        my ( undef, @values ) = items($list);
        push @uses, [ $name, @values ];
    }
    for my $use (@uses) {
        my ( $name, @values ) = @{$use};
        my $raw = $binding->{function}{$name};
        $binding->{used}{$name} = 1;
        push @{ $binding->{faults} }, "no raw function fits $name(@values)"
          if !$raw || @values != @{ $raw->{arguments} };
    }
    push @{ $binding->{faults} }, map { "Raw has no $_" }
      grep { !exists $binding->{constant}{$_} } $text =~ /Raw[.](INFGMRES_\w*[A-Z])\b/g;
    return;
}

sub read_binding {
    my ($root) = @_;
    my $folder = "$root/capi/julia/InfGMRES.jl/src";
    opendir my $listing, $folder or die "cannot list $folder: $!\n";
    my $text = join "\n", map { read_text("$folder/$_") } grep { /[.]jl$/ } readdir $listing;
    $text =~ s/^\s*#.*//gm;

    my %binding = ( faults => [] );
    $binding{constant}{$1} = $2 while $text =~ /^const (INFGMRES_\w+) = Cint[(](.*)[)]$/gm;
    my %parameters;
    $parameters{$1} = $2 while $text =~ /^function (\w+)$BRACKETS/gm;
    while ( $text =~ /(?:^function (\w+)$BRACKETS\s+return )?\bccall$BRACKETS/gm ) {
        my ( $owner, $call ) = ( $1 // q{}, $3 );
        my ($target) = items($call);
        if ( $target eq "entry(:$owner)" ) {
            add_signature( \%binding, 'function', $owner, $parameters{$owner}, $call );
        }
        else {
            push @{ $binding{faults} }, "the ccall of $target is not the function of that name";
        }
    }
    push @{ $binding{faults} }, '@ccall cannot be checked: write ccall' if $text =~ /\@ccall/;
    while ( $text =~ /\@cfunction$BRACKETS/g ) {
        my $call = $1;
        my ($name) = items($call);
        add_signature( \%binding, 'callback', "infgmres_$name", $parameters{$name} // '()', $call );
    }
    check_uses( \%binding, $text );
    return \%binding;
}

1;
