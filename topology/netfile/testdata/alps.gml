# Four cities, one link doubled and one looped.
graph [
  label "Alps"
  node [ id 0 label "Zürich" Longitude 8.54 Latitude 47.37 ]
  node [ id 1 label "Genève" Longitude 6.14 Latitude 46.2 ]
  node [ id 2 label "Milan, Italy" Longitude 9.19 Latitude 45.46 ]
  node [ id 3 label "München" Longitude 11.58 Latitude 48.14 ]
  edge [ source 0 target 1 latency 2.5 bandwidth "10Gbps" ]
  edge [ source 0 target 2 latency "1500 us" bandwidth "1 Gbit/s" ]
  edge [ source 0 target 3 latency 2 bandwidth 2.5e9 ]
  edge [ source 1 target 2 latency 3.25 bandwidth "125 MB/s" ]
  edge [ source 0 target 3 latency 7 bandwidth 1e9 ]
  edge [ source 2 target 2 latency 0.1 ]
]
