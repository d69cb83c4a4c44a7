unit robots;

interface

function putaway(A, B, T : LongInt; var X, Y, W, S : array of LongInt) : LongInt;

implementation

var
  first, parent, minutes: array[0..50000] of LongInt;
  after: array[0..999999] of LongInt;

procedure sort(var limits: array of LongInt; count: LongInt);
var gap, i, j, held: LongInt;
begin
  gap := count;
  while gap > 1 do
  begin
    gap := gap div 3 + 1;
    for i := gap to count - 1 do
    begin
      held := limits[i];
      j := i;
      while (j >= gap) and (limits[j - gap] > held) do
      begin
        limits[j] := limits[j - gap];
        dec(j, gap);
      end;
      limits[j] := held;
    end;
  end;
end;

function tooLow(var limits: array of LongInt; count, value: LongInt): LongInt;
var least, middle: LongInt;
begin
  least := 0;
  while least < count do
  begin
    middle := (least + count) div 2;
    if limits[middle] <= value then least := middle + 1 else count := middle;
  end;
  tooLow := least;
end;

function putaway(A, B, T : LongInt; var X, Y, W, S : array of LongInt) : LongInt;

  function suffices(k: LongInt): Boolean;
  var j, toy, r: LongInt; room: Int64;
  begin
    for r := 0 to A do begin parent[r] := r; minutes[r] := k; end;
    room := 0;
    for j := B downto 0 do
    begin
      toy := first[j];
      while toy >= 0 do
      begin
        r := W[toy];
        while parent[r] <> r do begin parent[r] := parent[parent[r]]; r := parent[r]; end;
        if r = A then dec(room) else dec(minutes[r]);
        if room < 0 then exit(false);
        if minutes[r] = 0 then parent[r] := r + 1;
        toy := after[toy];
      end;
      inc(room, k);
    end;
    suffices := true;
  end;

var toy, j, least, most, k: LongInt;
begin
  sort(X, A);
  sort(Y, B);
  for j := 0 to B do first[j] := -1;
  for toy := 0 to T - 1 do
  begin
    j := tooLow(Y, B, S[toy]);
    W[toy] := tooLow(X, A, W[toy]);
    after[toy] := first[j];
    first[j] := toy;
  end;
  least := 1;
  most := T + 1;
  while least < most do
  begin
    k := (least + most) div 2;
    if suffices(k) then most := k else least := k + 1;
  end;
  if least > T then putaway := -1 else putaway := least;
end;

end.
