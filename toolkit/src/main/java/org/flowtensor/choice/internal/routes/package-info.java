/** The recursive logit's value functions and likelihood. */
@NullMarked
package org.flowtensor.choice.internal.routes;

import org.jspecify.annotations.NullMarked;
