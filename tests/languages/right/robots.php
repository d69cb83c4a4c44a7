<?php
function number(): int {
    static $started = false;
    $word = $started ? strtok(" \r\n") : strtok(stream_get_contents(STDIN), " \r\n");
    $started = true;
    return (int) $word;
}

function limits(int $count): array {
    for ($all = []; $count > 0; $count--) $all[] = number();
    sort($all);
    return $all;
}

function search(int $low, int $high, callable $holds): int {
    while ($low < $high) {
        $middle = ($low + $high) >> 1;
        if ($holds($middle)) $high = $middle; else $low = $middle + 1;
    }
    return $low;
}

[$a, $b, $t] = [number(), number(), number()];
[$x, $y] = [limits($a), limits($b)];
$toys = array_fill(0, $b + 1, []);
for ($toy = 0; $toy < $t; $toy++) {
    [$weight, $size] = [number(), number()];
    $toys[search(0, $b, fn($j) => $y[$j] > $size)][] = search(0, $a, fn($i) => $x[$i] > $weight);
}
$least = search(1, $t + 1, function (int $k) use ($a, $toys): bool {
    [$parent, $minutes] = [range(0, $a), array_fill(0, $a + 1, 0)];
    foreach (array_reverse($toys) as $small => $group) {
        foreach ($group as $r) {
            while ($parent[$r] != $r) $r = $parent[$r] = $parent[$parent[$r]];
            if (++$minutes[$r] == $k && $r < $a) $parent[$r] = $r + 1;
        }
        if ($minutes[$a] > $small * $k) return false;
    }
    return true;
});
echo $least > $t ? -1 : $least, "\n";
