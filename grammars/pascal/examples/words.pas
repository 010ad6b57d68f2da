{ Counts the words of its input, and lists them in order. }
program words(input, output);

label 99;

const
  longest = 20;
  blank = ' ';

type
  index = 1..longest;
  spelling = packed array [index] of char;
  tree = ^node;
  node = record
    key: spelling;
    count: integer;
    left, right: tree
  end;

var
  root: tree;
  next: spelling;
  letters: set of char;
  total: integer;

function found(var w: spelling): Boolean;
var
  size, i: integer;
  waiting: Boolean;
begin
  waiting := true;
  while waiting do
    if eof then
      waiting := false
    else if input^ in letters then
      waiting := false
    else
      get(input);
  size := 0;
  if not eof then
    repeat
      if size < longest then
      begin
        size := size + 1;
        w[size] := input^
      end;
      get(input)
    until not (input^ in letters);
  for i := size + 1 to longest do
    w[i] := blank;
  found := size > 0
end;

procedure enter(var t: tree; w: spelling);
begin
  if t = nil then begin
    new(t);
    with t^ do begin
      key := w;
      count := 1;
      left := nil;
      right := nil
    end
  end
  else if w < t^.key then
    enter(t^.left, w)
  else if w > t^.key then
    enter(t^.right, w)
  else
    t^.count := t^.count + 1
end;

procedure list(t: tree);
begin
  if t <> nil then
  begin
    list(t^.left);
    writeln(t^.key, t^.count:6, 100 * t^.count / total:7:1, '%');
    list(t^.right)
  end
end;

begin
  letters := ['a'..'z', 'A'..'Z'];
  root := nil;
  total := 0;
  while found(next) do
  begin
    enter(root, next);
    total := total + 1
  end;
  if total = 0 then
    goto 99;
  list(root);
99:
  writeln('That''s all.')
end.
