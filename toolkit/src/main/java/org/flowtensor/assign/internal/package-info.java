/**
 * What all equilibrium solvers and adjoints work on: a problem as arrays, path flows, the search
 * for cheaper paths, and the state that a solve leaves for the next. Not part of the API.
 */
@NullMarked
package org.flowtensor.assign.internal;

import org.jspecify.annotations.NullMarked;
