read_liberty $::env(LIBERTY)
read_verilog $::env(NETLIST)
link_design Top
create_clock -name clock -period 1 [get_ports clock]
set_input_delay -clock clock 0.1 [get_ports io_limit*]
set_output_delay -clock clock 0.1 [all_outputs]
report_checks -path_delay max -group_count 40
report_checks -path_delay min -group_count 3
