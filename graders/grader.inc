{ Reads a test, calls putaway, prints its result and ends the program.

  The submission's names are in sight here, so ours are long and the library's are qualified. }
{$push}{$R-}{$Q-}{$I-}

{ The slack is for solutions that put a sentinel behind the last element. A page costs memory
  only once it is touched. }
var
  RobojudgeX, RobojudgeY: array[0..50000 + 1023] of System.LongInt;
  RobojudgeW, RobojudgeS: array[0..1000000 + 1023] of System.LongInt;
  RobojudgeBuffer: array[0..65535] of System.Byte;
  RobojudgeNext, RobojudgeFilled: System.LongInt;
  RobojudgeInput: file;

function RobojudgeNumber: System.LongInt;
var
  Digit, Number: System.LongInt;
begin
  Number := -1;
  repeat
    if RobojudgeNext >= RobojudgeFilled then
    begin
      RobojudgeNext := 0;
      System.BlockRead(RobojudgeInput, RobojudgeBuffer, 65536, RobojudgeFilled);
      if RobojudgeFilled <= 0 then System.Break;
    end;
    Digit := System.LongInt(RobojudgeBuffer[RobojudgeNext]) - 48;
    RobojudgeNext := RobojudgeNext + 1;
    if (Digit < 0) or (Digit > 9) then
    begin
      if Number >= 0 then System.Break;
    end
    else if Number < 0 then Number := Digit
    else Number := Number * 10 + Digit;
  until System.False;
  RobojudgeNumber := Number;
end;

procedure RobojudgeGrade;
var
  Weak, Small, Toys, At: System.LongInt;
begin
  { An empty name, opened only for reading, is standard input. }
  System.FileMode := 0;
  System.Assign(RobojudgeInput, '');
  System.Reset(RobojudgeInput, 1);
  Weak := RobojudgeNumber;
  Small := RobojudgeNumber;
  Toys := RobojudgeNumber;
  for At := 0 to Weak - 1 do RobojudgeX[At] := RobojudgeNumber;
  for At := 0 to Small - 1 do RobojudgeY[At] := RobojudgeNumber;
  for At := 0 to Toys - 1 do
  begin
    RobojudgeW[At] := RobojudgeNumber;
    RobojudgeS[At] := RobojudgeNumber;
  end;
  At := putaway(Weak, Small, Toys, System.Slice(RobojudgeX, Weak), System.Slice(RobojudgeY, Small),
                System.Slice(RobojudgeW, Toys), System.Slice(RobojudgeS, Toys));
  System.WriteLn(At);
  System.Halt(0);
end;

{$pop}
