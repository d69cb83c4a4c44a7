{ The main program for a submission that is the unit robots. }
program RobojudgeGrader;

uses robots;

{$I robojudge_grader.inc}

begin
  RobojudgeGrade;
end.
