Creator "nobody"
Version 1
graph
[
  directed 1
  # Feeding, and one flow into detritus
  node [ id 0 label "algae" ECO 1 graphics [ x 1.5 y -2 ] ]
  node [ id 1 label "detritus" ECO 2 ]
  node [ id 2 label "sn&#97;il" ECO 1 mass 0.5 ]
  node [ id 3 label "mayfly" ECO 1 ]
  node [ id 4 label "perch" ECO 1 ]
  edge [ source 0 target 2 weight 0.75 ]
  edge [ source 1 target 2 weight 2.5E-1 ]
  edge [ source 0 target 3 weight 1 ]
  edge [ source 2 target 4 weight 0.5 ]
  edge [ source 3 target 4 weight 0.25 ]
  edge [ source 4 target 4 weight 0.25 ]
  edge [ source 4 target 1 weight 0.25 ]
]
