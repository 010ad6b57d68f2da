{ Sorts some shapes by their areas, and draws a bar for each. }
program shapes(output);

const
  most = 4;
  pi = 3.14159;

type
  form = (circle, rectangle, square);
  title = packed array [1..6] of char;
  shape = record
    name: title;
    case kind: form of
      circle: (radius: real);
      rectangle, square: (width, height: real)
  end;
  place = 1..most;

var
  all: array [place] of shape;
  angular: set of form;
  i: place;

function area(s: shape): real; forward;

function smaller(a, b: shape): Boolean;
begin
  smaller := area(a) < area(b)
end;

function area;
begin
  with s do
    case kind of
      circle: area := pi * sqr(radius);
      rectangle, square: area := width * height
    end
end;

procedure sort(var items: array [low..high: place] of shape; function before(a, b: shape): Boolean);
var
  this, other: place;

  procedure swap(var a, b: shape);
  var
    kept: shape;
  begin
    kept := a;
    a := b;
    b := kept
  end;

begin
  for this := low to pred(high) do
    for other := succ(this) to high do
      if before(items[other], items[this]) then
        swap(items[this], items[other])
end;

procedure make(var s: shape; called: title; f: form; across, down: real);
begin
  with s do begin
    name := called;
    kind := f;
    if f in angular then begin
      width := across;
      height := down
    end else
      radius := across / 2
  end
end;

procedure bar(length: integer);
begin
  while length > 0 do begin
    if odd(length) then
      write('#')
    else
      write('=');
    length := length - 1
  end;
  writeln
end;

begin
  angular := [rectangle..square];
  make(all[1], 'plate ', circle, 5, 5);
  make(all[2], 'door  ', rectangle, 3, 8);
  make(all[3], 'tile  ', square, 2, 2);
  make(all[4], 'button', circle, 1.5, 1.5);
  sort(all, smaller);
  for i := 1 to most do begin
    write(all[i].name, area(all[i]):7:2, ' ');
    bar(round(area(all[i])))
  end
end.
