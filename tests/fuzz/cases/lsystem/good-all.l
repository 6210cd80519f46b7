{ remark }
One { ; note
  Angle=6
  Axiom c2F--[G!X]|D\30M/5
  X=@iq2F<1+X>2
  X=@.5-F
  G=
}
Two { angle 5 axiom f f=f+f|f }
