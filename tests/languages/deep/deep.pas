function depth(n: LongInt): LongInt;
begin
  if n = 0 then depth := 0 else depth := depth(n - 1) + 1;
end;

begin
  writeln(depth(5000000) - 4999997);
end.
