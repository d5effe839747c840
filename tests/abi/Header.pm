package Header;

# Reads the declarations of infgmres.h, for the checks in this folder.
use v5.26;
use warnings;
use Carp     qw(croak);
use Exporter qw(import);

our @EXPORT_OK = qw(read_text write_text read_header output_of);

sub read_all {
    my ( $mode, @source ) = @_;
    open my $handle, $mode, @source or croak "cannot open @source: $!";
    local $/ = undef;
    my $text = <$handle>;
    close $handle or croak "@source failed";
    return $text;
}

sub read_text {
    my ($path) = @_;
    return read_all( '<', $path );
}

sub write_text {
    my ( $path, $text ) = @_;
    open my $handle, '>', $path or croak "cannot open $path: $!";
    print {$handle} $text;
    close $handle or croak "cannot write $path: $!";
    return;
}

sub output_of {
    my @command = @_;
    return read_all( '-|', @command );
}

# Spells a type without spaces around its stars, as in "const char**".
sub spelled {
    my ($type) = @_;
    return $type =~ s/\s*[*]\s*/*/gr =~ s/^\s+|\s+$//gr;
}

sub signature {
    my ( $result, $list ) = @_;
    my @arguments;
    for my $argument ( $list eq 'void' ? () : split /,/, $list ) {
        my ( $type, $name ) = $argument =~ /^(.*[ *])(\w+)$/
          or croak "cannot read the argument '$argument'";
        push @arguments, { name => $name, type => spelled($type) };
    }
    return { result => spelled($result), arguments => \@arguments };
}

# Returns {function => {NAME => SIGNATURE}, callback => {NAME => SIGNATURE},
# constant => {NAME => VALUE}}. A declaration of any other form is an error, so none goes unchecked.
sub read_header {
    my ($path) = @_;
    my $text = read_text($path) =~ s{/[*].*?[*]/}{}gsr;
    $text =~ s/^#ifdef __cplusplus.*?^#endif//gms;
    $text =~ s/^#.*//gm;
    my %header;
    for ( split /;/, $text =~ s/\s+/ /gr ) {
        s/^ | $//g;
        next if $_ eq q{} || /^typedef struct (\w+) \1$/;
        if (/^INFGMRES_API (.*?)(\w+)[(](.*)[)]$/) {
            my $name = $2;
            $header{function}{$name} = signature( "$1", "$3" );
        }
        elsif (/^typedef (.*?)[(][*](\w+)[)][(](.*)[)]$/) {
            my $name = $2;
            $header{callback}{$name} = signature( "$1", "$3" );
        }
        elsif (/^enum [{](.*?),? ?[}]$/) {
            for my $entry ( split /,/, $1 ) {
                my ( $name, $value ) = $entry =~ /^ ?(\w+) = (-?\d+)$/
                  or croak "cannot read the constant '$entry'";
                $header{constant}{$name} = $value;
            }
        }
        else {
            croak "cannot read the declaration '$_'";
        }
    }
    return \%header;
}

1;
