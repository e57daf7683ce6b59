/**
 * The alternating direction method of multipliers (section 4.2): blocks that each solve a problem
 * of their own, and couplings that make them agree.
 */
@NullMarked
package org.flowtensor.admm;

import org.jspecify.annotations.NullMarked;
