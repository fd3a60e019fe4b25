/* Changes to an evolution that reach its ghost cells, or the links between its blocks. */
#pragma once

#include "hierarchy/evolution.h"

void evolution_release(struct evolution *evolution);

/* Replaces the traced functions and the traced fields; if they are refused, nothing changes. Root
 * k goes to slots[k], a result_slot, and results left out are 0. A field whose name was already in
 * the table keeps its values, and a new one starts at its value at infinity. */
struct outcome evolution_set_model(struct evolution *evolution, const struct field_table *fields,
                                   struct expressions results, const int *slots);

/* Takes over an excised region. Call evolution_refresh afterwards. */
void evolution_set_excised(struct evolution *evolution, struct excised_region region);

/* Brings the ghost cells and the validity check up to date with the cells. Fails if memory runs
 * out. */
bool evolution_refresh(struct evolution *evolution);
