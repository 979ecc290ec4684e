// Typed after real reports, for the tools that cannot be run.

export function vivadoPath({ slack, start, end, type = 'Setup (Max at Slow Process Corner)' }) {
  const rule = `  ${'-'.repeat(67)}    ${'-'.repeat(19)}`;
  const net = (step, time, name) =>
    `${' '.repeat(25)}net (fo=2, routed)           ${step}     ${time}    ${name}`;
  return `${slack === undefined ? 'Slack:                    inf' : `Slack (VIOLATED) :        ${slack}ns  (required time - arrival time)`}
  Source:                 ${start}/C
                            (rising edge-triggered cell FDRE clocked by clock)
  Destination:            ${end}
  Path Group:             clock
  Path Type:              ${type}
    Source Clock Delay      (SCD):    1.000ns

    Location             Delay type                Incr(ns)  Path(ns)    Netlist Resource(s)
${rule}
    W5                                                0.000     0.000 r  clock (IN)
${net('1.000', '1.000', 'timer/clock')}
    SLICE_X4Y4           FDRE                                         r  ${start}/C
${rule}
    SLICE_X4Y4           FDRE (Prop_fdre_C_Q)         0.500     1.500 f  ${start}/Q
${net('0.250', '1.750', 'timer/Q[2]')}
    SLICE_X5Y4           CARRY4 (Prop_carry4_S[1]_CO[3])
                                                      0.500     2.250 r  timer/reached_carry/CO[3]
${net('0.250', '2.500', 'timer/reached')}
    SLICE_X6Y4           LUT4 (Prop_lut4_I0_O)        0.125     2.625 r  timer/dropped[3]_i_2/O
${net('0.250', '2.875', 'timer/count_reg[2]_0')}
    SLICE_X7Y4           LUT2 (Prop_lut2_I0_O)        0.125     3.000 r  timer/dropped[3]_i_1/O
${net('0.250', '3.250', 'logger/D[3]')}
    SLICE_X7Y4           FDRE                                         r  ${end}
${rule}

`;
}

export const PRIME_TIME = `
  Startpoint: timer_count_reg_6_
               (rising edge-triggered flip-flop clocked by clock)
  Endpoint: logger/dropped_reg[3]
               (rising edge-triggered flip-flop clocked by clock)
  Path Group: clock
  Path Type: max

  Point                                    Incr       Path
  ---------------------------------------------------------------
  clock clock (rise edge)                  0.00       0.00
  clock network delay (ideal)              0.00       0.00
  timer_count_reg_6_/CK (DFF_X1)           0.00       0.00 r
  timer_count_reg_6_/Q (DFF_X1)            0.25 &     0.25 f
  U31/ZN (NAND2_X1)                        0.25 &     0.50 r
  logger/io_event (Logger)                 0.00       0.50 r
  logger/a_cell_with_a_long_name_U7/ZN (OAI21_X1)
                                           0.75 &     1.25 f
  logger/dropped_reg[3]/D (DFF_X1)         0.00       1.25 f
  data arrival time                                   1.25

  data required time                                  1.00
  ---------------------------------------------------------------
  slack (VIOLATED: increase significant digits)      -0.25
`;

/** As nextpnr 0.7 and later print it. */
export const LATER_NEXTPNR = `Info: Critical path report for clock 'clock' (posedge -> posedge):
Info:       type curr  total name
Info:   clk-to-q  0.50  0.50 Source io_led_LUT4_A_Z_TRELLIS_FF_Q.Q
Info:    routing  0.50  1.00 Net _timer_io_count[1] (4,3) -> (5,3)
Info:                          Sink timer.reached_LUT4_Z.B
Info:      logic  0.25  1.25 Source timer.reached_LUT4_Z.F
Info:    routing  0.75  2.00 Net timer.reached (5,3) -> (6,3)
Info:                          Sink led_TRELLIS_FF_Q.CE
Info:      setup  0.50  2.50 Source led_TRELLIS_FF_Q.CE
Info: 1.25 ns logic, 1.25 ns routing
Info: Max frequency for clock 'clock': 400.00 MHz (PASS at 100.00 MHz)
`;
