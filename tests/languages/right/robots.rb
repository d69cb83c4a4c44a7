numbers = STDIN.each_line.flat_map { |line| line.split.map(&:to_i) }
a, b, t = numbers.shift(3)
x = numbers.shift(a).sort
y = numbers.shift(b).sort
toys = Array.new(b + 1) { [] }
numbers.each_slice(2) do |weight, size|
  toys[y.bsearch_index { |limit| limit > size } || b] << (x.bsearch_index { |limit| limit > weight } || a)
end

least = (1..t).bsearch do |k|
  parent = (0..a).to_a
  minutes = [0] * (a + 1)
  toys.reverse.each_with_index.all? do |group, small|
    group.each do |r|
      r = parent[r] = parent[parent[r]] while parent[r] != r
      parent[r] = r + 1 if (minutes[r] += 1) == k && r < a
    end
    minutes[a] <= small * k
  end
end
puts least || -1
