use strict;
use warnings;

sub search {
    my ($low, $high, $holds) = @_;
    while ($low < $high) {
        my $middle = ($low + $high) >> 1;
        if ($holds->($middle)) { $high = $middle } else { $low = $middle + 1 }
    }
    return $low;
}

my @numbers;
while (<STDIN>) { push @numbers, map { 0 + $_ } split }
my ($weak, $small, $t) = splice @numbers, 0, 3;
my @x = sort { $a <=> $b } splice @numbers, 0, $weak;
my @y = sort { $a <=> $b } splice @numbers, 0, $small;
my @toys = map { [] } 0 .. $small;
while (my ($weight, $size) = splice @numbers, 0, 2) {
    push @{ $toys[search(0, $small, sub { $y[$_[0]] > $size })] },
        search(0, $weak, sub { $x[$_[0]] > $weight });
}
my $least = search(1, $t + 1, sub {
    my ($k) = @_;
    my @parent = 0 .. $weak;
    my @minutes = (0) x ($weak + 1);
    for my $able (0 .. $small) {
        for my $weakest (@{ $toys[$small - $able] }) {
            my $r = $weakest;
            $r = $parent[$r] = $parent[$parent[$r]] while $parent[$r] != $r;
            $parent[$r] = $r + 1 if ++$minutes[$r] == $k && $r < $weak;
        }
        return 0 if $minutes[$weak] > $able * $k;
    }
    return 1;
});
print $least > $t ? -1 : $least, "\n";
