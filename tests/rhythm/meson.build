foreach name : ['screening', 'hrv', 'records', 'respiration']
  programs += {'rhythm/test-' + name: {'sources': files('series.c')}}
endforeach
programs += {'rhythm/test-page': {'display': true}}
