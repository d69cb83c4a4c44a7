def depth(n)
  n == 0 ? 0 : depth(n - 1) + 1
end
puts depth(1_000_000) - 999_997
